import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { UserError } from '../../core/user-error';
import { reasonOf } from '../files/reason';
import { readYaml } from '../files/yaml';
import { isMapping } from './fields';

/** Board files and CI files have none of these, and a scenario with one typo still has another. */
const TELLING_KEYS = ['steps', 'firmware', 'chips'];

/** A damaged file counts, so that it is reported and not quietly left out. */
function mayBeScenario(path: string): boolean {
  try {
    const { value } = readYaml(path, 'scenario', z.unknown());
    return isMapping(value) && TELLING_KEYS.some((key) => key in value);
  } catch (error) {
    if (error instanceof UserError) return true;
    throw error;
  }
}

/** In an order that no locale changes, since every shard must see the same. Links to folders are not followed. */
function scenariosIn(folder: string): string[] {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new UserError(`Cannot read the folder ${folder}: ${reasonOf(error)}.`);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return scenariosIn(path);
      return /\.ya?ml$/i.test(path) && mayBeScenario(path) ? [path] : [];
    });
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will tell why.
    return false;
  }
}

/** The files that the arguments name, each once. A folder stands for the scenarios at any depth in it. */
export function findScenarios(given: readonly string[]): string[] {
  const paths = given.flatMap((path) => {
    const found = isFolder(path) ? scenariosIn(path) : [path];
    if (found.length === 0)
      throw new UserError(`There is no scenario (*.yaml or *.yml) in ${path}.`);
    return found;
  });
  return [...new Map(paths.map((path) => [resolve(path), path])).values()];
}
