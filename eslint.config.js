const js = require('@eslint/js');
const { defineConfig, globalIgnores } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** Each layer may import only those after it. */
const LAYERS = ['cli', 'http', 'graphql', 'rest', 'transfer', 'accounts', 'mail', 'store'];
/** These wire the layers together, so only the command may import them. */
const WIRING = ['service', 'open-accounts', 'index'];

const layerRules = LAYERS.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**/*.ts`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+((${LAYERS.slice(0, index + 1).join('|')})/|(${WIRING.join('|')})$)`,
            message: `Imports point down the layers only: ${LAYERS.join(' > ')}.`,
          },
        ],
      },
    ],
  },
}));

module.exports = defineConfig(
  globalIgnores(['**/dist/', '**/generated/', 'coverage/', 'data/']),
  {
    files: ['**/*.{js,mjs,cjs,ts,tsx}'],
    extends: [js.configs.recommended],
    languageOptions: { globals: globals.node },
  },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': ['error', { checksVoidReturn: false }],
    },
  },
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  layerRules,
);
