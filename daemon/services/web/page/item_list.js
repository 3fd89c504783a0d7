// A page as a list of rows that need no syntax, and how that is saved. The daemon lays it out.
//
// A row has the "name" of an item, and may have a "label"; a "draw", which is "bar" with "min" and
// "max", or "graph" with "window"; and a "test" of TESTS, with a "limit". Or it is a "template".
// A list that `items` can say is saved so. Any other becomes a template of item() calls, in a form
// that listOf() reads back.
import { daemon } from './api.js';
import { SOURCE_PREFIX } from './pages.js';

const ON = "['on', 'true', 'open', 'unlocked', 'home', 'playing']";
const TESTS = {
  on: () => `| string | lower in ${ON}`,
  off: () => `| string | lower not in ${ON}`,
  above: (limit) => `> ${limit}`,
  below: (limit) => `< ${limit}`,
};
const CELLS = 'sys.columns // 4';
const MAX_LINE = 70; // a longer list is written one item a line

const TEXT = "'([^']*)'";
const TITLE = new RegExp(`^{% if sys.rows > 2 %}\n{{ fill }}{{ ${TEXT} .*\n{% endif %}\n`);
const ITEM = new RegExp(`^{{ item\\(${TEXT}(?:, ${TEXT})?\\) }}` +
  `(?: .* \\| (?:bar\\((.*?), (.*?),|spark\\(${TEXT},))?`);
const FIELD = '\\[[\'"][^\\]\\n]*\\]'; // in which a comma or " as " means nothing

export const quote = (text) => `'${text.replace(/['\\{}\n\t]/g,
  (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;

const unquote = (text = '') =>
  text.replace(/\\x(..)/g, (all, code) => String.fromCharCode(parseInt(code, 16)));

export const isGroup = (name) => /^area:|^[^[]*\*/.test(name);

// What reads an item's value in a template. It must not be a group.
export function expressionOf(name) {
  const [head] = name.split(/[.[]/);
  const [, id, attribute] = /^(?:states\.)?(\w+\.\w+)(?:\.(\w+))?$/.exec(name) || [];
  if (!id || ['var', 'sys', ...daemon.sourceNames].includes(head) ||
      head.startsWith(SOURCE_PREFIX)) return name;
  return attribute ? `state_attr('${id}', '${attribute}')` : `states('${id}')`;
}

const numberOf = (typed, usual) => typed === '' || isNaN(typed) ? usual : Number(typed);
const labelOf = ({ label = '' }) => label.trim();
const windowOf = (row) => row.window || '24h';

export function lineOf(row) {
  if (row.template !== undefined) return row.template;
  const call = `{{ item(${[row.name, labelOf(row)].filter(Boolean).map(quote).join(', ')}) }}`;
  if (!row.draw || isGroup(row.name)) return call;
  const filter = row.draw === 'graph' ? `spark(${quote(windowOf(row))}`
    : `bar(${numberOf(row.min, 0)}, ${numberOf(row.max, 100)}`;
  return `${call} {{ ${expressionOf(row.name)} | ${filter}, ${CELLS}) }}`;
}

// A row whose value is missing shows, since to hide it would claim that all is well.
function linesOf(row) {
  if (!row.test) return [lineOf(row)];
  const value = expressionOf(row.name), test = TESTS[row.test](numberOf(row.limit, 0));
  return [`{% if ${value} is undefined or ${value} ${test} %}`, lineOf(row), '{% endif %}'];
}

export function templateOf(list, heading) {
  const title = ['{% if sys.rows > 2 %}',
    `{{ fill }}{{ ${quote(heading.trim())} | inverse }}{{ fill }}`, '{% endif %}'];
  return [...heading.trim() ? title : [], ...list.flatMap(linesOf)].join('\n');
}

const graphOf = (row) => row.draw === 'graph' ? windowOf(row) : '';

// The keys of a screen that shows the list.
export function keysOf(list, heading) {
  const entries = list.map((row) => [row.name, labelOf(row)].filter(Boolean).join(' as '));
  const hasComma = list.some((row) => labelOf(row).includes(','));
  const isPlain = !(hasComma && list.length === 1) && list.every((row) =>
    row.name && !row.test && row.draw !== 'bar' && graphOf(row) === graphOf(list[0]));
  const none = { rows: [], template: null, items: '', title: '', graph: '' };
  if (!list.length) return none;
  if (!isPlain) return { ...none, template: templateOf(list, heading) };
  const items = entries.join(hasComma || entries.join(', ').length > MAX_LINE ? '\n' : ', ');
  return { ...none, items, title: heading.trim(), graph: graphOf(list[0]) };
}

function readItems({ items, graph }) {
  const entries = items.includes('\n') ? items.split('\n')
    : items.match(new RegExp(`(${FIELD}|[^,])+`, 'g')) || [];
  return entries.filter((entry) => entry.trim()).map((entry) => {
    const [, name, label] = new RegExp(`^((?:${FIELD}|.)*?)(?: as (.*))?$`, 's').exec(entry.trim());
    return { name: name.trim(), label, ...graph && { draw: 'graph', window: graph } };
  });
}

function readLine(line) {
  const [, name, label, min, max, window] = ITEM.exec(line) || [];
  const draw = window ? 'graph' : min && 'bar';
  const row = { name: unquote(name), label: unquote(label), draw, min, max, window };
  return name && lineOf(row) === line ? row : { template: line };
}

function readTemplate(text) {
  const lines = text.split('\n'), list = [];
  while (lines.length) {
    const line = lines.shift(), limit = (/(\S+) %}$/.exec(line) || [])[1];
    const test = Object.keys(TESTS).find((key) => line.endsWith(` ${TESTS[key](limit)} %}`));
    const row = test && lines.length > 1 && readLine(lines.splice(0, 2)[0]);
    list.push(row && row.name ? { ...row, test, limit } : readLine(line));
  }
  return list;
}

// The "list" and "heading" that a saved page has. The list is null unless keysOf() gives it back.
export function listOf(page) {
  if (page.items) return { list: readItems(page), heading: page.title };
  const [title = '', quoted] = TITLE.exec(page.template || '') || [], heading = unquote(quoted);
  const list = readTemplate((page.template || '').slice(title.length));
  const isList = list.some(({ name }) => name) && templateOf(list, heading) === page.template &&
    !list.some(({ template = '' }) => template.includes('{%'));
  return isList ? { list, heading } : { list: null, heading: '' };
}
