import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The layer rule: what each folder of src may import. docs/architecture.md gives the reasons. */
const LAYERS = {
  domain: [],
  sky: ['domain'],
  store: ['domain'],
  calibration: ['domain'],
  formats: ['domain', 'sky', 'calibration'],
  opcua: ['domain'],
  temporal: ['domain'],
  devices: ['domain', 'opcua'],
  simulator: ['domain', 'opcua'],
  activities: ['domain', 'sky', 'store', 'opcua', 'devices', 'temporal'],
  workflows: ['domain'],
  client: ['domain', 'sky', 'calibration', 'store', 'formats', 'temporal'],
  monitor: ['domain', 'opcua', 'devices', 'temporal', 'client'],
  worker: ['domain', 'formats', 'store', 'devices', 'temporal', 'activities'],
  tango: ['domain', 'opcua', 'client', 'monitor', 'simulator'],
  embedded: ['domain', 'client', 'api', 'formats', 'simulator', 'worker', 'tango'],
  demo: [],
  api: ['domain', 'sky', 'formats', 'temporal', 'client', 'monitor'],
  console: ['domain'],
  cli: [
    'domain',
    'sky',
    'calibration',
    'api',
    'formats',
    'client',
    'monitor',
    'simulator',
    'worker',
    'embedded',
    'tango',
    'demo',
  ],
};

function layerRule(layer, allowed) {
  const forbidden = Object.keys(LAYERS).filter(
    (other) => other !== layer && !allowed.includes(other),
  );
  const message = `src/${layer} may import only ${allowed.join(', ') || 'itself'}`;
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message,
    allowTypeImports: layer === 'workflows' && other === 'activities',
  }));
  if (layer !== 'opcua')
    patterns.push({ group: ['node-opcua*'], message: 'Import it from src/opcua/library.ts' });
  if (layer === 'domain')
    patterns.push({ regex: '^(?!\\.|zod$)', message: 'src/domain is pure: it imports only zod' });
  if (layer === 'workflows')
    patterns.push({
      regex: '^(?!\\.|@temporalio/(workflow|common)$)',
      message: 'Workflows do no I/O',
    });
  const dynamicImport = `ImportExpression[source.value=/^(\\.\\.\\u002F)+(${forbidden.join('|')})\\u002F/]`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', { selector: dynamicImport, message }],
    },
  };
}

export default typescript.config(
  { ignores: ['dist', 'build', '.dishflow'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-meaningless-void-operator': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { ignoreRestSiblings: true, argsIgnorePattern: '^_' },
      ],
    },
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  Object.entries(LAYERS).map(([layer, allowed]) => layerRule(layer, allowed)),
);
