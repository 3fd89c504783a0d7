// The saved pages. Each change is made to the file as it is now, so it undoes nobody else's, and
// what it does not touch stays as it was written. The entries are those of editor/entries.c.
import { checkLive, makeQueue, Refusal, request, requestChange } from './api.js';

// Starts the name of a source that the editor made, and removes with the last page that reads it.
export const SOURCE_PREFIX = 'mqtt_';
export const MAX_ROWS = 32;

const OPTIONS = ['when', 'priority', 'dwell', 'font', 'items', 'title', 'graph'];
const MAX_TRIES = 4;
const DEADLINE_MS = 10000;

const enqueue = makeQueue();
let known = { sections: [], tag: null };

// A section is {kind, name, problem, entries}. The last one holds only the closing comments.
async function read() {
  const response = await request('api/pages');
  const sections = [];
  for (const entry of await response.json()) {
    if (!entry.key || !sections.length) {
      sections.push({ kind: entry.section, name: entry.name, problem: entry.problem, entries: [] });
    }
    sections[sections.length - 1].entries.push(entry);
  }
  return { sections, tag: response.headers.get('ETag') };
}

async function changeBy(deadline, mutate) {
  for (let tries = 1; ; tries++) {
    const { sections, tag } = await read();
    const result = mutate(sections);
    const body = JSON.stringify(sections.flatMap((section) => section.entries));
    try {
      await requestChange('api/pages', { method: 'PUT', headers: { 'If-Match': tag }, body },
        deadline);
      known = await read();
      return result;
    } catch (error) {
      if (error.status !== 412 || tries === MAX_TRIES) throw error;
    }
  }
}

// The time counts from the click, so a change that waits behind others is not made late either.
async function change(mutate) {
  const deadline = performance.now() + DEADLINE_MS;
  checkLive();
  return enqueue(() => changeBy(deadline, mutate));
}

// The tag is null while editing is off. A reload can leave out other pages of the same file.
export const followPages = ({ pages: tag, status }) => enqueue(async () => {
  const leftOut = `${status.pages_left_out} ${status.pages_problem}`;
  if (tag === known.tag && leftOut === known.leftOut) return;
  known = { ...tag ? await read() : { sections: [], tag }, leftOut };
});

const find = (sections, kind, name) =>
  sections.find((section) => section.kind === kind && section.name === name);

const entryOf = (section, key) =>
  section.entries.find((entry) => entry.key && entry.key.toLowerCase() === key);

const valueOf = (section, key) => (entryOf(section, key) || { value: '' }).value;

function setValue(section, key, value) {
  const entry = entryOf(section, key);
  if (value === valueOf(section, key)) return;
  if (!entry) section.entries.push({ key, value });
  else if (value) Object.assign(entry, { value, text: '' });
  else Object.assign(entry, { key: '', value, text: '' }); // the comment above it stays
}

function addSection(sections, place, kind, name) {
  const section = { kind, name, entries: [{ section: kind, name, above: '\n' }] };
  sections.splice(place, 0, section);
  return section;
}

export function withoutEmptyEnd(rows) {
  return rows.slice(0, rows.map(Boolean).lastIndexOf(true) + 1);
}

export function checkLength({ rows }) {
  if (rows.length > MAX_ROWS) {
    throw new Refusal(`a page has at most ${MAX_ROWS} rows; remove some, or use one template`);
  }
}

function pageOf(section) {
  const rows = Array.from({ length: MAX_ROWS }, (unused, i) => valueOf(section, `row${i + 1}`));
  return {
    name: section.name,
    problem: section.problem,
    isOn: !/^(no|off|false|0)$/i.test(valueOf(section, 'enabled')),
    rows: withoutEmptyEnd(rows),
    template: valueOf(section, 'rows') || null,
    hasItems: Boolean(valueOf(section, 'items')),
    ...Object.fromEntries(OPTIONS.map((key) => [key, valueOf(section, key)])),
  };
}

// Equal for pages that would be saved alike. Browsers keep it with their drafts, so options that
// were added later count only where they are set.
export function contentOf(page) {
  const [when, priority, dwell, ...later] = OPTIONS.map((key) => page[key] || '');
  return JSON.stringify([page.name, withoutEmptyEnd(page.rows), page.template,
    when, priority, dwell, ...withoutEmptyEnd(later)]);
}

const ofKind = (kind) => known.sections.filter((section) => section.kind === kind);

export const savedPages = () => ofKind('screen').map(pageOf);

export const savedSources = () => ofKind('source').map((section) => ({
  name: section.name,
  topic: valueOf(section, 'topic'),
  value_template: valueOf(section, 'value_template') || undefined,
}));

export const mentions = (text, word) =>
  new RegExp(`(^|[^\\w.])${word.replace(/\W/g, '\\$&')}(?!\\w)`).test(text);

const textOf = (section) => section.entries.map((entry) => entry.value || '').join('\n');

// Returns what it took out: the editor's sources that were read in that text, and no longer are.
function dropSources(sections, formerText) {
  const unused = sections.filter(({ kind, name }) =>
    kind === 'source' && name.startsWith(SOURCE_PREFIX) && mentions(formerText, name) &&
    !sections.some((section) => mentions(textOf(section), name)));
  for (const source of unused) sections.splice(sections.indexOf(source), 1);
  return unused;
}

function addSource(sections, before, source) {
  const section = find(sections, 'source', source.name);
  if (section && valueOf(section, 'topic') === source.topic &&
      valueOf(section, 'value_template') === (source.value_template || '')) return;
  const added = addSection(sections, sections.indexOf(before), 'source', source.name);
  setValue(added, 'topic', source.topic);
  setValue(added, 'value_template', source.value_template || '');
  setValue(added, 'stale', source.stale || '');
}

// Its "content" is what the page has become.
export class Conflict extends Refusal {
  constructor(content) {
    super('this page has been changed elsewhere since you opened it; save again to replace that');
    this.content = content;
  }
}

// Takes a page with its new "sources", the "original" name if any, and the "basis" of its content.
export const savePage = (page) => change((sections) => {
  checkLength(page);
  const sameName = find(sections, 'screen', page.name);
  // An earlier try may have been saved, and only its answer lost.
  if (sameName && contentOf(pageOf(sameName)) === contentOf(page)) return;
  let section = find(sections, 'screen', page.original);
  if (sameName && sameName !== section) {
    throw new Refusal(`there is a page "${page.name}" already; choose another name`);
  }
  if (section && contentOf(pageOf(section)) !== page.basis) {
    throw new Conflict(contentOf(pageOf(section)));
  }
  section = section || addSection(sections, -1, 'screen', page.name);
  const formerText = textOf(section);
  if (!sameName) Object.assign(section.entries[0], { name: page.name, text: '' });
  for (let i = 0; i < MAX_ROWS; i++) setValue(section, `row${i + 1}`, page.rows[i] || '');
  setValue(section, 'rows', page.template || '');
  for (const key of OPTIONS) setValue(section, key, page[key] || '');
  for (const source of page.sources) addSource(sections, section, source);
  dropSources(sections, formerText);
});

const changePage = (name, mutate) => change((sections) => {
  const section = find(sections, 'screen', name);
  if (!section) throw new Refusal(`the page "${name}" has been deleted elsewhere`);
  return mutate(section, sections);
});

export const switchPage = (name, isOn) =>
  changePage(name, (section) => setValue(section, 'enabled', isOn ? '' : 'no'));

export const movePage = (name, step) => changePage(name, (section, sections) => {
  const pages = sections.filter(({ kind }) => kind === 'screen');
  const other = pages[pages.indexOf(section) + step];
  if (!other) return;
  const here = sections.indexOf(section), there = sections.indexOf(other);
  [sections[here], sections[there]] = [other, section];
});

// Resolves to a function that puts it back.
export const deletePage = (name) => changePage(name, (section, sections) => {
  sections.splice(sections.indexOf(section), 1, { entries: [] });
  const removed = [...dropSources(sections, textOf(section)), section];
  const place = sections.findIndex(({ entries }) => !entries.length);
  return () => change((later) => {
    later.splice(Math.min(place, later.length - 1), 0, ...removed);
  });
});
