/** Asks again until the answer is true. */
export async function eventually(check: () => unknown) {
  while (!(await check())) await new Promise((resolve) => setTimeout(resolve, 2));
}
