export declare function parseUbjson(bytes: Uint8Array): unknown;
