import type { Scope } from '../state/scope';
import type { Bus } from './bus';
import type { AddressRange } from './region';

const PAGE_SIZE = 4096;

/**
 * Makes a stretch of the bus's bytes part of the machine's state, and fills it with `blank`.
 * It is saved as pages. A page that has not changed is shared with the previous save, and one
 * that is still blank is `null`, so frequent checkpoints are small.
 */
export function addStorage(
  scope: Scope,
  name: string,
  bus: Bus,
  { start, end }: AddressRange,
  blank: number,
): void {
  if (blank !== 0) bus.bytes.fill(blank, start, end);
  const blankPage = new Uint8Array(PAGE_SIZE).fill(blank);
  const memory = Buffer.from(bus.bytes.buffer);
  let pages: readonly (Uint8Array | null)[] = new Array<null>(
    Math.ceil((end - start) / PAGE_SIZE),
  ).fill(null);

  const holds = (from: number, to: number, page: Uint8Array | null): boolean =>
    memory.compare(page ?? blankPage, 0, to - from, from, to) === 0;
  const bounds = (index: number): [from: number, to: number] => [
    start + index * PAGE_SIZE,
    Math.min(start + (index + 1) * PAGE_SIZE, end),
  ];

  scope.customState<typeof pages>(name, {
    save: () =>
      (pages = pages.map((page, index) => {
        const [from, to] = bounds(index);
        if (holds(from, to, page)) return page;
        return holds(from, to, null) ? null : bus.bytes.slice(from, to);
      })),
    restore: (saved) => {
      pages = pages.map((_, index) => {
        const [from, to] = bounds(index);
        const page = saved[index] ?? null;
        if (page && page.length !== to - from)
          throw new Error(`a page of ${name} has another size`);
        if (!holds(from, to, page)) bus.store(from, page ?? blankPage.subarray(0, to - from));
        return page;
      });
    },
  });
}
