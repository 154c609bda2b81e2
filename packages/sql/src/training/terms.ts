import type { LevelCount } from "@munge/plan";
import { Query } from "../query/query.ts";
import { tokensSql } from "../translation/terms.ts";
import type { Question } from "./question.ts";
import type { Scans } from "./scans.ts";

/** The engine counts the rows that have each term, and sends only the commonest. */
export async function termCountsOf(
  { args, tokenizer, most, minCount }: Question<"termCounts">,
  scans: Scans,
): Promise<LevelCount<string>[]> {
  const { relation, dialect } = scans;
  const text = relation.resolve(args[0]);
  const query = new Query(relation, [text], relation.countedRows());
  const tokens = query.derived(text, (x, emit) => tokensSql(x, tokenizer, emit));
  const each = query.select([`${dialect.lists.eachDistinct(tokens.sql)} AS term`], [tokens]);
  const sql = `SELECT term, count(*) AS n FROM (\n${each.sql}\n) AS terms
GROUP BY term HAVING count(*) >= ${minCount}
ORDER BY n DESC, ${dialect.byCodePoint("term")} LIMIT ${most}`;
  const [terms = [], counts] = await scans.fetch({ ...each, sql });
  return terms.map((term, i) => ({ level: String(term), count: Number(counts[i]) }));
}
