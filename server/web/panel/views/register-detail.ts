import { formatAddress, hex } from '../../../../core/format';
import type { Result } from '../../../pins/protocol';
import { el, setText, tableHead, tableRow } from '../dom';

export type RegisterSpec = Result<'register.list'>['registers'][number];
type RegisterValue = Result<'register.get'>['registers'][number];

type Field = RegisterSpec['fields'][number];

const WIDEST_BINARY_FIELD = 4;

function bitsOf({ lsb, width }: Field): string {
  return width === 1 ? String(lsb) : `${lsb + width - 1}–${lsb}`;
}

function formatField({ width }: Field, value: number): string {
  if (width > WIDEST_BINARY_FIELD) return `0x${hex(value, Math.ceil(width / 4))}`;
  return value.toString(2).padStart(width, '0');
}

/** One register, field by field. */
export class RegisterDetail {
  readonly element: HTMLElement;
  private readonly value = el('span', { class: 'value' });
  private readonly meaning = el('p', { class: 'meaning' });
  private readonly fields: { field: Field; value: HTMLElement; meaning: HTMLElement }[];

  constructor(readonly spec: RegisterSpec) {
    this.fields = spec.fields
      .toSorted((a, b) => b.lsb - a.lsb)
      .map((field) => ({ field, value: el('span'), meaning: el('span') }));
    const rows = this.fields.map(({ field, value, meaning }) =>
      tableRow(
        bitsOf(field),
        field.name,
        value,
        el('div', {}, el('small', {}, field.about ?? ''), meaning),
      ),
    );
    this.element = el(
      'div',
      {},
      el('h3', {}, spec.name, el('small', {}, formatAddress(spec.address)), this.value),
      el('p', {}, spec.about),
      this.meaning,
      rows.length > 0
        ? el('table', {}, tableHead('Bits', 'Field', 'Value', 'Meaning'), el('tbody', {}, ...rows))
        : '',
    );
  }

  show({ value, fields, meaning }: RegisterValue): void {
    setText(this.value, `0x${hex(value, 2 * this.spec.size)} = ${value}`);
    setText(this.meaning, meaning ?? '');
    for (const row of this.fields) {
      const setting = fields[row.field.name];
      setText(row.value, formatField(row.field, setting));
      setText(row.meaning, row.field.values?.[setting] ?? '');
    }
  }
}
