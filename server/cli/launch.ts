#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const BUNDLE = join(__dirname, 'command.js');
const CODE_CACHE = join(__dirname, 'command.cache');

/**
 * The installed command. It runs the bundle of `main.ts` with the bytecode that the build left, which
 * saves compiling it at every start. Another version of Node rejects that, and compiles as usual.
 */
export const script = new Script(
  `(function (require, module, exports, __filename, __dirname) {${readFileSync(BUNDLE, 'utf8')}\n})`,
  { filename: BUNDLE, cachedData: existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined },
);

script.runInThisContext()(require, { exports: {} }, {}, BUNDLE, __dirname);
