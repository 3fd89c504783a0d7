// The saved pages. Each change is made to the file as it is now, so it undoes nobody else's, and
// what it does not touch stays as it was written. The entries are those of editor/entries.c.
import { checkLive, daemon, makeQueue, Refusal, request, requestChange } from './api.js';

// Starts the name of a source that the editor made, and removes with the last page that reads it.
export const SOURCE_PREFIX = 'mqtt_';
// Ends the name of one that only allows the wildcard that another's device announces.
export const WILDCARD_SUFFIX = '__topic';
export const MAX_ROWS = 32;

const OPTIONS = ['when', 'priority', 'dwell', 'font', 'items', 'title', 'graph'];
const READING_KEYS = ['topic', 'discovery', 'component', 'match', 'value_template'];
const MAX_STEM = 40;
const MAX_TRIES = 4;
const DEADLINE_MS = 10000;

const enqueue = makeQueue();
let known = { sections: [], tag: null };

// A section is {kind, name, problem, entries}. The last one holds only the closing comments.
export function sectionsOf(entries) {
  const sections = [];
  for (const entry of entries) {
    if (!entry.key || !sections.length) {
      sections.push({ kind: entry.section, name: entry.name, problem: entry.problem, entries: [] });
    }
    sections[sections.length - 1].entries.push(entry);
  }
  return sections;
}

async function read(limit) {
  const response = await request('api/pages', {}, limit);
  return { sections: sectionsOf(await response.json()), tag: response.headers.get('ETag') };
}

async function changeBy(deadline, mutate, headers) {
  for (let tries = 1; ; tries++) {
    const { sections, tag } = await read(deadline - performance.now());
    const result = mutate(sections);
    const body = JSON.stringify(sections.flatMap((section) => section.entries));
    try {
      await requestChange('api/pages',
        { method: 'PUT', headers: { ...headers, 'If-Match': tag }, body }, deadline);
      known = await read();
      return result;
    } catch (error) {
      if (error.status !== 412 || tries === MAX_TRIES) throw error;
    }
  }
}

// The time counts from the click, so a change that waits behind others is not made late either.
// mutate() may run several times.
async function change(mutate, headers = {}) {
  const deadline = performance.now() + DEADLINE_MS;
  checkLive();
  return enqueue(() => changeBy(deadline, mutate, headers));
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

const newSection = (kind, name) =>
  ({ kind, name, entries: [{ section: kind, name, above: '\n' }] });
const copyOf = (sections) => JSON.parse(JSON.stringify(sections));

function rename(section, name) {
  if (name !== section.name) Object.assign(section.entries[0], { name, text: '' });
  section.name = name;
}

// A name for a screen or a source, made of any words.
export function unusedName(words, taken, prefix = '') {
  const stem = prefix + (words.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
    .replace(/[^a-z0-9]+/g, '_').slice(-MAX_STEM).replace(/^_|_$/g, '') || 'mine');
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}${number}`;
  return name;
}

export function withoutEmptyEnd(rows) {
  return rows.slice(0, rows.map(Boolean).lastIndexOf(true) + 1);
}

export function checkLength({ rows }) {
  if (rows.length > MAX_ROWS) {
    throw new Refusal(`a page has at most ${MAX_ROWS} rows; remove some, or use one template`);
  }
}

export function pageOf(section) {
  const rows = Array.from({ length: MAX_ROWS }, (unused, i) => valueOf(section, `row${i + 1}`));
  return {
    name: section.name,
    problem: section.problem,
    isOn: !/^(no|off|false|0)$/i.test(valueOf(section, 'enabled')),
    rows: withoutEmptyEnd(rows),
    template: valueOf(section, 'rows') || null,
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

// A source is an object with its "name" and its keys.
const sourceOf = ({ name, entries }) => Object.fromEntries([['name', name],
  ...entries.filter(({ key }) => key).map(({ key, value }) => [key.toLowerCase(), value])]);

function sectionOfSource({ name, ...keys }) {
  const section = newSection('source', name);
  for (const [key, value] of Object.entries(keys)) setValue(section, key, value || '');
  return section;
}

export const savedSources = () => ofKind('source').map(sourceOf);

export const readsSame = (a, b) => READING_KEYS.every((key) => (a[key] || '') === (b[key] || ''));

const wordPattern = (word, flags) =>
  new RegExp(`(^|[^\\w.])${word.replace(/\W/g, '\\$&')}(?!\\w)`, flags);

export const mentions = (text, word) => wordPattern(word).test(text);

// Whether that text needs the source, and the editor has made it.
export const needs = (text, { name }) =>
  name.startsWith(SOURCE_PREFIX) && mentions(text, name.replace(WILDCARD_SUFFIX, ''));

const textOf = (section) => section.entries.map((entry) => entry.value || '').join('\n');
const namesOf = (sections) => sections.map(({ name }) => name);

// Returns what it took out: the editor's sources that were read in that text, and no longer are.
function dropSources(sections, formerText) {
  const unused = sections.filter((source) => source.kind === 'source' &&
    needs(formerText, source) && !sections.some((section) => needs(textOf(section), source)));
  for (const source of unused) sections.splice(sections.indexOf(source), 1);
  return unused;
}

// Returns the incoming sections, less the sources that are there already. One whose name has been
// taken by a different source gets another, also where the incoming sections read it.
function settleSources(sections, incoming) {
  return incoming.filter((source) => {
    const other = source.kind === 'source' && find(sections, 'source', source.name);
    if (!other || readsSame(sourceOf(other), sourceOf(source))) return !other;
    const name = unusedName(source.name, namesOf([...sections, ...incoming]));
    for (const entry of incoming.flatMap(({ entries }) => entries)) {
      const value = entry.value && entry.value.replace(wordPattern(source.name, 'g'), `$1${name}`);
      if (value !== entry.value) Object.assign(entry, { value, text: '' });
    }
    rename(source, name);
    return true;
  });
}

// Its "content" is what the page has become.
export class Conflict extends Refusal {
  constructor(content) {
    super('this page has been changed elsewhere since you opened it; save again to replace that');
    this.content = content;
  }
}

// Takes a page with its "sources", the "original" name if any, and the "basis" of its content.
// "sent" has the content of earlier tries, which may have been saved with only their answer lost.
// With "replacesPushed", it may take the name of a pushed screen.
export const savePage = (page) => change((sections) => {
  checkLength(page);
  const sameName = find(sections, 'screen', page.name);
  if (sameName && contentOf(pageOf(sameName)) === contentOf(page)) return;
  const own = sections.find((other) =>
    other.kind === 'screen' && page.sent.includes(contentOf(pageOf(other))));
  let section = own || page.original && find(sections, 'screen', page.original);
  if (sameName && sameName !== section) {
    throw new Refusal(`there is a page "${page.name}" already; choose another name`);
  }
  if (!own && section && contentOf(pageOf(section)) !== page.basis) {
    throw new Conflict(contentOf(pageOf(section)));
  }
  if (!section) sections.splice(-1, 0, section = newSection('screen', page.name));
  const formerText = textOf(section);
  rename(section, page.name);
  for (let i = 0; i < MAX_ROWS; i++) setValue(section, `row${i + 1}`, page.rows[i] || '');
  setValue(section, 'rows', page.template || '');
  for (const key of OPTIONS) setValue(section, key, page[key] || '');
  sections.splice(sections.indexOf(section), 1,
    ...settleSources(sections, [...page.sources.map(sectionOfSource), section]));
  dropSources(sections, formerText);
}, page.replacesPushed && { 'Lcdmux-Replace': page.name });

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

// Resolves to a function that puts it back, and resolves to its name: another, if that is taken.
export const deletePage = (name) => changePage(name, (section, sections) => {
  sections.splice(sections.indexOf(section), 1, { entries: [] });
  const removed = [...dropSources(sections, textOf(section)), section];
  const place = sections.findIndex(({ entries }) => !entries.length);
  return () => change((later) => {
    const other = find(later, 'screen', name);
    if (other && textOf(other) === textOf(section)) return name;
    const back = settleSources(later, copyOf(removed)), page = back[back.length - 1];
    if (other || daemon.pushedNames.includes(name)) {
      rename(page, unusedName(name, [...namesOf(later), ...daemon.screenNames]));
    }
    later.splice(Math.min(place, later.length - 1), 0, ...back);
    return page.name;
  });
});

// Puts a section, or nothing, in place of the one of that kind and name; returns that one.
function replaceSection(sections, { kind, name }, replacement) {
  const former = find(sections, kind, name);
  sections.splice(former ? sections.indexOf(former) : -1, former ? 1 : 0,
    ...replacement ? [replacement] : []);
  return former;
}

// Adds sections to those that are saved. Resolves to the names of the pages that were "replaced" by
// different ones, and a function to "undo" it all.
export const importSections = (imported) => change((sections) => {
  const changes = settleSources(sections, copyOf(imported))
    .map((section) => [section, replaceSection(sections, section, section)]);
  return {
    replaced: changes.filter(([section, former]) => former && textOf(former) !== textOf(section))
      .map(([{ name }]) => name),
    undo: () => change((later) => {
      for (const [section, former] of changes) replaceSection(later, section, former);
    }),
  };
});
