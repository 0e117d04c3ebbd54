import { boot } from '../../support/bench';
import { complaints, script } from '../../support/register-script';

describe('write protection', () => {
  it.each([
    ['PRC0', '0A', 'MCD', '12', 0x08],
    ['PRC1', '09', 'PM1', '08', 0],
    ['PRC3', '03', 'VCR2', '80', 0],
  ])('ignores a write while %s is 0, and says so once', (bit, prcr, name, value, kept) => {
    const bench = script(`PRCR=${prcr} ${name}=${value} ${name}=${value}`).runTo();
    expect(bench.sfr(name)).toBe(kept);
    expect(complaints(bench)).toEqual([`${name} 10`]);
    expect(bench.warnings[0].message).toContain(bit);
  });

  it('keeps PRC0, PRC1 and PRC3 through other writes', () => {
    expect(script('MCD=12 P0=01').runTo().sfr('PRCR')).toBe(0x0b);
  });

  it.each([
    ['two_writes', 0x0f],
    ['read_between', 0x0f],
    ['without_prc2', 0],
    ['ram_write_between', 0],
    ['register_write_between', 0],
    ['external_write_between', 0],
    ['ram_write_between_much_later', 0],
  ])('lets PRC2 last until the next write to any address: %s', (program, pd9) => {
    const externalMemory = [{ kind: 'ram', start: 0x100000, size: 16 }] as const;
    const bench = boot('system/protection', program, { externalMemory }).runTo();
    expect(bench.sfr('PD9')).toBe(pd9);
    expect(bench.sfr('PRCR') & 0x04).toBe(0);
  });
});
