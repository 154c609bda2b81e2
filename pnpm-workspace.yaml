packages:
  - packages/*
  - docs/examples/*
  - tooling

# esbuild's binary comes as an optional dependency; its install script adds nothing.
ignoredBuiltDependencies:
  - esbuild

# Lets a script set a variable in the same way on Windows.
shellEmulator: true
