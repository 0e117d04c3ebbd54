import { CallTree } from '../../../server/profile/call-tree';
import { placeholder } from '../../../server/profile/routines';
import { functionCosts } from '../../../server/profile/table';

test('endless new paths of calls stop growing the tree, and lose no cycle of any function', () => {
  const tree = new CallTree();
  const routines = Array.from({ length: 60 }, (_, i) => placeholder(`f${i}`));
  const main = tree.thread(placeholder('main'));
  for (const first of routines)
    for (const second of routines)
      for (const third of routines) {
        tree.callee(tree.callee(tree.callee(main, first), second), third).selfCycles++;
      }
  expect(tree.truncated).toBe(true);
  expect(tree.nodes.length).toBeLessThan(51_000);
  const costs = functionCosts(tree).filter(({ routine }) => routine !== main.routine);
  expect(costs.map(({ selfCycles }) => selfCycles)).toEqual(routines.map(() => 60 * 60));
});
