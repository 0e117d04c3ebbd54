import type { Segment } from '../../core/image/image';
import type { Session } from './session';

function areEqual(these: readonly Segment[], those: readonly Segment[]): boolean {
  const hasTwin = ({ address, data }: Segment, index: number): boolean =>
    address === those[index].address && Buffer.compare(data, those[index].data) === 0;
  return these.length === those.length && these.every(hasTwin);
}

/**
 * Calls `listener` when firmware with other contents is loaded, after which whatever was counted by
 * address means nothing. Loading the same firmware again, or a snapshot of it, is no change.
 */
export function onCodeChange(session: Session, listener: () => void): void {
  let segments = session.image?.segments ?? [];
  session.replaced.watch(() => {
    const before = segments;
    segments = session.image?.segments ?? [];
    if (!areEqual(before, segments)) listener();
  });
}
