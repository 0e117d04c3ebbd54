import { join } from 'node:path';

/** This file sits one folder below the root, and so does the bundle that it becomes part of. */
export const PACKAGE_ROOT = join(__dirname, '..');
