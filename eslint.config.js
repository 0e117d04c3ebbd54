const js = require('@eslint/js');
const tseslint = require('typescript-eslint');

const HOST_MODULES = ['fs', 'net', 'http', 'os', 'child_process', 'timers', 'worker_threads'];
const HOST_GLOBALS = [
  'Date',
  'performance',
  'process',
  'setTimeout',
  'setInterval',
  'setImmediate',
];

/** The machine imports nothing from the layers above it, and never sees the host or its clock. */
function machineLayer(folder, layersAbove) {
  const group = [
    ...layersAbove.map((layer) => `**/${layer}/**`),
    ...HOST_MODULES.flatMap((name) => [`/${name}`, `node:${name}`]),
  ];
  return {
    files: [`${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ group }] }],
      'no-restricted-globals': ['error', ...HOST_GLOBALS],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  };
}

module.exports = tseslint.config(
  { ignores: ['dist', 'coverage', '.toolchain', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['{core,peripherals,server,scripts}/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      eqeqeq: 'error',
    },
  },
  machineLayer('core', ['peripherals', 'server']),
  machineLayer('peripherals', ['server']),
);
