import { bundle } from '../../scripts/bundle';

/** Tests of the command line run what users run: the built JavaScript. */
export default async function buildOnce() {
  await bundle();
}
