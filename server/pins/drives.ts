import type { Chip } from '../../peripherals/chip';

type Kind = 'level' | 'volts';

/** Which client last drove each pin, so that its drives can be let go when it leaves. */
export class Drives {
  private readonly owners = new Map<
    string,
    { owner: object; pin: string; kind: Kind; lastNs: number }
  >();

  constructor(private readonly chip: Chip) {}

  note(owner: object, pinName: string, kind: Kind, atNs: number = 0): void {
    const pin = this.chip.pins.find(pinName).name;
    const key = `${kind} ${pin}`;
    const lastNs = Math.max(atNs, this.owners.get(key)?.lastNs ?? 0);
    this.owners.set(key, { owner, pin, kind, lastNs });
  }

  /** What it scheduled ahead still plays, and the pin is let go after that. */
  release(leaver: object): void {
    const { pins, machine } = this.chip;
    for (const [key, { owner, pin, kind, lastNs }] of this.owners) {
      if (owner !== leaver) continue;
      this.owners.delete(key);
      const atNs = lastNs > machine.nowNs ? lastNs : undefined;
      if (kind === 'level') pins.set(pin, 'z', atNs);
      else pins.setVolts(pin, null, atNs);
    }
  }
}
