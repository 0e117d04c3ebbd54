import { isUtf8 } from 'node:buffer';
import { existsSync, mkdirSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../../core/user-error';
import { DEFAULT_PART, findPart } from '../../peripherals/parts';
import { readBoard } from '../board/read';
import type { InitArguments } from '../cli/commands/init';
import { readFirmware, readUserFile } from '../files/read';
import { reasonOf } from '../files/reason';
import { checkWritable, writeAtomically } from '../files/write';
import { PACKAGE_ROOT } from '../package-root';
import { generateSvd } from '../svd';
import { findFirmware, findProgram, GDB_NAMES } from './discover';
import { type EntryList, mergeEntries } from './merge';
import { launchConfigurations, type Project, tasks, WORKSPACE } from './vscode';

const FOLDER = '.vscode';
const SVD_FILE = 'm32c84.svd';
const PLACEHOLDER_FIRMWARE = 'firmware.elf';
const DEFAULT_GDB_PORT = 3333;
const MOST_FILE_BYTES = 16 * 1024 * 1024;

interface Change {
  /** Relative to the project. */
  readonly path: string;
  readonly before: string | undefined;
  readonly after: string;
}

/** One run of `init`. Nothing is written until every file is known to be in order. */
class Initialiser {
  readonly report: string[] = [];

  constructor(
    private readonly root: string,
    private readonly args: InitArguments,
  ) {}

  run(): void {
    const { args } = this;
    if (args.port === 0) throw new UserError('--port: cppdbg needs a fixed port, not 0');
    const board = args.board === undefined ? undefined : readBoard(resolve(this.root, args.board));
    const part = findPart(args.chip ?? board?.spec.chip ?? DEFAULT_PART);
    const svd = part.kind === 'simulator' ? undefined : generateSvd(part.name);
    const project = this.describeProject(svd !== undefined);
    const changes = [
      this.merge('launch.json', launchConfigurations(project)),
      this.merge('tasks.json', tasks(project)),
    ];
    if (svd !== undefined) {
      const path = join(FOLDER, SVD_FILE);
      const before = this.read(path);
      changes.push({ path, before, after: args.force ? svd : (before ?? svd) });
    }
    this.write(changes);
  }

  private describeProject(hasSvd: boolean): Project {
    const { args } = this;
    const firmware = this.forEditor(this.chooseFirmware());
    const options = {
      chip: args.chip,
      ram: args.ram,
      xtal: args.xtal,
      board: args.board && this.forEditor(args.board),
      'ws-port': args['ws-port'],
    };
    return {
      firmware,
      gdb: this.chooseGdb(),
      svd: hasSvd ? this.forEditor(join(FOLDER, SVD_FILE)) : undefined,
      node: process.execPath,
      serverArguments: [
        this.forEditor(join(PACKAGE_ROOT, 'dist', 'cli.js')),
        firmware,
        ...Object.entries(options).flatMap(([name, value]) =>
          value === undefined ? [] : [`--${name}`, String(value)],
        ),
      ],
      port: args.port ?? DEFAULT_GDB_PORT,
    };
  }

  private chooseFirmware(): string {
    const { root, report } = this;
    const [found, ...others] = this.args.firmware ? [] : findFirmware(root);
    const path = this.args.firmware || (found && relative(root, found));
    if (!path) {
      report.push(
        `Found no M32C ELF file, so the configurations name ${PLACEHOLDER_FIRMWARE}. ` +
          'For another, run: init FIRMWARE --force',
      );
      return PLACEHOLDER_FIRMWARE;
    }
    let note = others.length > 0 ? ` (the newest of ${others.length + 1})` : '';
    if (!existsSync(resolve(root, path))) note = ' (not there yet: build it before debugging)';
    else if (!readFirmware([resolve(root, path)]).lines?.rows.length) {
      note += ' (it has no source lines: use an ELF file built with -g)';
    }
    report.push(`Firmware: ${path}${note}`);
    return path;
  }

  private chooseGdb(): string {
    const { gdb } = this.args;
    const isPath = gdb !== undefined && /[/\\]/.test(gdb);
    const found = isPath ? gdb : findProgram(gdb === undefined ? GDB_NAMES : [gdb], this.root);
    const name = found ?? gdb ?? GDB_NAMES[0];
    const isThere = found !== undefined && existsSync(resolve(this.root, found));
    this.report.push(`GDB: ${name}${isThere ? '' : ' (not found: install it, or give --gdb)'}`);
    return found === undefined ? name : this.forEditor(found);
  }

  /** Relative to the workspace where it lies inside, so that the project can move. */
  private forEditor(path: string): string {
    const full = resolve(this.root, path);
    const way = relative(this.root, full).split(sep);
    return way[0] === '..' || isAbsolute(way.join(sep)) ? full : [WORKSPACE, ...way].join('/');
  }

  private read(path: string): string | undefined {
    const full = join(this.root, path);
    if (!existsSync(full)) return undefined;
    const bytes = readUserFile(full, 'file', MOST_FILE_BYTES);
    if (!isUtf8(bytes)) throw new UserError(`${path} is not UTF-8 text. Nothing was changed.`);
    return Buffer.from(bytes).toString();
  }

  private merge(name: string, list: EntryList): Change {
    const path = join(FOLDER, name);
    const before = this.read(path);
    try {
      const { text, kept } = mergeEntries(before ?? '', path, list, this.args.force === true);
      for (const entry of kept) this.report.push(`Kept your "${entry}"; --force replaces it.`);
      return { path, before, after: text };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(`${error.message}. Nothing was changed; mend it and run init again.`);
    }
  }

  private write(changes: readonly Change[]): void {
    const needed = changes.filter(({ before, after }) => before !== after);
    try {
      mkdirSync(join(this.root, FOLDER), { recursive: true });
    } catch (error) {
      throw new UserError(`Cannot make the folder ${FOLDER}: ${reasonOf(error)}.`);
    }
    for (const { path } of needed) checkWritable(join(this.root, path), 'file');
    for (const { path, before, after } of needed) {
      writeAtomically(join(this.root, path), after);
      this.report.push(`${before === undefined ? 'Wrote' : 'Updated'} ${path}`);
    }
    if (needed.length === 0) this.report.push('Nothing to change.');
  }
}

/** Writes the VS Code files of the project in `root`, and returns lines that say what it did. */
export function initProject(root: string, args: InitArguments): string[] {
  const initialiser = new Initialiser(root, args);
  initialiser.run();
  return initialiser.report;
}
