import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Chip } from '../../../peripherals/chip';
import { generateSvd } from '../../../server/svd';
import { DEMO_ELF, runCli, tempFolder } from '../../support/server';
import { describeWithTools } from '../../support/tools';

const svd = generateSvd();

/** The elements that are used, in the order that the schema has them; `?` marks optional ones. */
const SEQUENCES = {
  device: 'vendor? name series? version description addressUnitBits width size? peripherals',
  peripherals: 'peripheral',
  peripheral: 'name description? baseAddress addressBlock interrupt? registers',
  addressBlock: 'offset size usage',
  interrupt: 'name description? value',
  registers: 'register',
  register:
    'name description? alternateRegister? addressOffset size? access? resetValue? resetMask? fields?',
  fields: 'field',
  field:
    'name description? bitOffset bitWidth access? modifiedWriteValues? writeConstraint? enumeratedValues?',
  writeConstraint: 'useEnumeratedValues',
  enumeratedValues: 'enumeratedValue',
  enumeratedValue: 'name description? value',
};

class Element {
  children: Element[] = [];
  text = '';
  constructor(readonly tag: string) {}

  get(tag: string) {
    return this.children.find((child) => child.tag === tag)?.text;
  }

  number(tag: string) {
    return Number(this.get(tag));
  }

  all(tag?: string): Element[] {
    const below = this.children.flatMap((child) => [child, ...child.all()]);
    return below.filter((element) => !tag || element.tag === tag);
  }

  named(tag: string, name: string) {
    return this.all(tag).find((element) => element.get('name') === name)!;
  }
}

const root = new Element('');
const open = [root];
for (const [, closes, tag, text] of svd.matchAll(/<(\/?)(\w+)[^>]*>([^<]*)/g)) {
  if (closes) open.shift();
  else {
    open.unshift(Object.assign(new Element(tag), { text: text.trim() }));
    open[1].children.push(open[0]);
  }
}

const registers = root.all('peripheral').flatMap((peripheral) =>
  peripheral.all('register').map((element) => ({
    element,
    peripheral,
    name: element.get('name')!,
    address: peripheral.number('baseAddress') + element.number('addressOffset'),
  })),
);
const find = (name: string) => registers.find((register) => register.name === name)!;

test('elements come in the order of the schema, and names are unique identifiers', () => {
  const faults = root.all().filter(({ tag, children, text }) => {
    if (!SEQUENCES[tag]) return text === '' || (tag === 'name' && !/^[A-Za-z_]\w*$/.test(text));
    const pattern = SEQUENCES[tag].replace(/(\w+)(\??) ?/g, (_, name, optional) => {
      return `(${name},)${optional ? '*' : '+'}`;
    });
    const names = children.flatMap((child) => child.get('name') ?? []);
    const found = children.map((child) => `${child.tag},`).join('');
    return !new RegExp(`^${pattern}$`).test(found) || new Set(names).size < names.length;
  });
  expect(faults.map((element) => `${element.tag} ${element.get('name') ?? element.text}`)).toEqual(
    [],
  );
});

test('only alternates overlap, and everything fits what holds it', () => {
  const taken = new Set<string>();
  const take = (key: string) => (taken.has(key) ? [key] : (taken.add(key), []));
  const faults = registers.flatMap(({ element, peripheral, name, address }) => {
    const bits = element.number('size');
    const offset = element.number('addressOffset');
    const main = element.get('alternateRegister');
    const isInBlock = peripheral.all('addressBlock').some((block) => {
      const start = block.number('offset');
      return offset >= start && offset + bits / 8 <= start + block.number('size');
    });
    const own = Array.from({ length: main ? 0 : bits / 8 }, (_, i) => take(`${address + i}`));
    const fields = element.all('field').flatMap((field) => {
      const [lsb, width] = [field.number('bitOffset'), field.number('bitWidth')];
      const values = field.all('enumeratedValue').map((value) => value.number('value'));
      if (lsb + width > bits || values.some((value) => !(value < 2 ** width))) return [name];
      return Array.from({ length: width }, (_, i) => take(`${name}.${lsb + i}`)).flat();
    });
    const isSound = isInBlock && (!main || find(main).address === address);
    return [...own.flat(), ...fields, ...(isSound ? [] : [name])];
  });
  expect(faults).toEqual([]);
  expect(find('Y0R').element.get('alternateRegister')).toBe('X0R');
});

test('every declared register, field and value is there', () => {
  for (const { name, address, fields } of new Chip().registers.all) {
    const views = [find(name), find(`${name}_ALT`)].filter(Boolean);
    const described = views
      .flatMap(({ element }) => element.all('field'))
      .map((field) => `${field.get('name')} ${field.all('enumeratedValue').length}`);
    expect([name, views[0].address, described.sort()]).toEqual([
      name,
      address,
      fields.map((field) => `${field.name} ${Object.keys(field.values ?? {}).length}`).sort(),
    ]);
  }
});

test('a timer and its interrupt are as in the manual', () => {
  const { element, address } = find('TA0MR');
  const source = element.named('field', 'TCK');
  expect([address, source.number('bitOffset'), source.number('bitWidth')]).toEqual([0x356, 6, 2]);
  expect(source.named('enumeratedValue', 'F8').number('value')).toBe(1);
  expect(find('MCD').element.number('resetValue')).toBe(8);
  expect(root.named('interrupt', 'TA0').number('value')).toBe(12);
  const numbers = root.all('interrupt').map((interrupt) => interrupt.number('value'));
  expect(numbers).toEqual([...Array.from({ length: 41 }, (_, i) => 8 + i), 52, 53, 54, 57]);
});

test('the command writes to stdout or a file, but never over firmware', async () => {
  const cwd = tempFolder();
  expect(await runCli(['svd'])).toEqual({ status: 0, stdout: svd, stderr: '' });
  for (const args of [['a.svd'], ['-o', 'b.svd']]) {
    expect(await runCli(['svd', ...args], { cwd })).toMatchObject({ status: 0, stdout: '' });
    expect(readFileSync(join(cwd, args.at(-1)!), 'utf8')).toBe(svd);
  }
  copyFileSync(DEMO_ELF, join(cwd, 'app.elf'));
  expect((await runCli(['svd', 'app.elf'], { cwd })).status).toBe(2);
  expect(readFileSync(join(cwd, 'app.elf')).equals(readFileSync(DEMO_ELF))).toBe(true);
});

describeWithTools(['xmllint'], 'xmllint', () => {
  test('reads the file, and finds the same registers', () => {
    const count = execFileSync('xmllint', ['--xpath', 'count(//register)', '-'], { input: svd });
    expect(Number(count)).toBe(registers.length);
  });
});
