// The pages that are being edited. Each is kept in the browser until it is saved or discarded, so
// it outlasts a lost connection, a closed tab and a look at another page.
import { daemon } from './api.js';
import { loadStored, store } from './dom.js';
import { expressionOf, keysOf, lineOf, listOf, quote } from './item_list.js';
import {
  Conflict, contentOf, mentions, needs, readsSame, savedPages, savedSources, savePage,
  SOURCE_PREFIX, unusedName, WILDCARD_SUFFIX, withoutEmptyEnd,
} from './pages.js';

// A draft is a page as savePage() takes it; its "original" is null if it is new. Where its keys can
// be edited as a list, it also has the "list" and "heading" of item_list.js. It has "copies" of the
// saved sources that it reads, since those go with the last saved page that does.
function freshDraft(original) {
  const page = savedPages().find(({ name }) => name === original) ||
    { name: '', ...keysOf([], ''), when: '', priority: '', dwell: '', font: '' };
  return {
    ...page, ...listOf(page), original: page.name || null, basis: contentOf(page), sources: [],
    copies: [], sent: [],
  };
}

export const isUnsaved = (one) => contentOf(one) !== one.basis;

export let draft;
let others;

function loadDrafts() {
  draft = { ...freshDraft(null), ...loadStored('design') };
  others = (loadStored('other-designs') || []).map((one) => ({ ...freshDraft(null), ...one }));
}

loadDrafts();

export const unsavedDrafts = () => [draft, ...others].filter(isUnsaved);
const unsavedBut = (original) => unsavedDrafts().filter((one) => one.original !== original);

const listeners = [];
export const onDraftChange = (listener) => listeners.push(listener);

function draftChanged() {
  store('design', draft, true);
  store('other-designs', others, true);
  for (const listener of listeners) listener();
}

// Tabs share the drafts, so that one cannot write over another's.
addEventListener('storage', () => {
  loadDrafts();
  for (const listener of listeners) listener();
});

const linesOf = (one) => one.template === null ? one.rows : one.template.split('\n');
const textOf = (one) => [...linesOf(one), one.items, one.when].join('\n');
const hasName = (sources, { name }) => sources.some((source) => source.name === name);

export function editDraft(changes) {
  Object.assign(draft, changes);
  draft.copies.push(...savedSources().filter((source) =>
    needs(textOf(draft), source) && !hasName([...draft.copies, ...draft.sources], source)));
  draftChanged();
}

// A page of items picks its font by itself, and so should the template that stands in for one.
export function editList(list, heading = draft.heading) {
  const keys = keysOf(list, heading), needsFont = daemon.hasPixels && keys.template && draft.items;
  const font = draft.font || (needsFont ? 'auto' : '');
  editDraft({ ...keys, list: list.length ? list : null, heading, font });
}

// Opens the draft of that saved page. If the page is gone and has no draft, opens the new page.
export function openDraft(original, unsaved = unsavedDrafts()) {
  const draftOf = (name) => unsaved.find((one) => one.original === name);
  const fresh = freshDraft(original);
  draft = draftOf(original) || draftOf(fresh.original) || fresh;
  others = unsaved.filter((one) => one !== draft);
  draftChanged();
}

// Returns a function that brings the present state back.
export function snapshotDraft() {
  const then = JSON.parse(JSON.stringify(draft));
  return () => openDraft(then.original, [then, ...unsavedBut(then.original)]);
}

export function forgetDraft(original) {
  openDraft(draft.original, unsavedBut(original));
}

// A draft without changes follows what is saved.
export function followSavedPages() {
  const hasChanged = freshDraft(draft.original).basis !== draft.basis;
  if (hasChanged && !isUnsaved(draft)) openDraft(draft.original);
}

export function suggestedName() {
  const [first = {}] = draft.list || [];
  return unusedName(draft.heading || first.group || '', daemon.screenNames);
}

// A template from the manual comes with the indentation of a file, and perhaps with its key.
function tidyTemplate(text) {
  const lines = text.replace(/^\s*rows\s*=\s*"""([^]*)"""\s*$/, '$1').replace(/^\s*\n/, '')
    .trimEnd().split('\n');
  const depth = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(depth).trimEnd()).join('\n') || null;
}

function nameToSave() {
  const typed = draft.name.trim();
  if (/^[\w-]*$/.test(typed)) return typed || suggestedName();
  return /^[\w -]*$/.test(typed) ? typed.replace(/ +/g, '_')
    : unusedName(typed, daemon.screenNames.filter((name) => name !== draft.original));
}

// The draft as it would be saved.
export function draftAsPage() {
  const saved = savedSources();
  const isAsSaved = savedPages().some(({ template }) => template === draft.template);
  return {
    ...draft,
    name: nameToSave(),
    rows: withoutEmptyEnd(draft.rows),
    template: draft.template && !isAsSaved ? tidyTemplate(draft.template) : draft.template || null,
    when: draft.when.trim(),
    dwell: draft.dwell.trim(),
    sources: [...draft.sources, ...draft.copies.filter((copy) => !hasName(saved, copy))]
      .filter((source) => needs(textOf(draft), source) &&
        !saved.some((other) => other.name === source.name && readsSame(other, source))),
  };
}

export async function saveDraft(replacesPushed) {
  const saving = draft, page = { ...draftAsPage(), replacesPushed };
  // With its name settled, a second try cannot make a second page.
  editDraft({ name: page.name, sent: [...new Set([...draft.sent, contentOf(page)])] });
  const asSent = contentOf(saving);
  try {
    await savePage(page);
  } catch (error) {
    if (error instanceof Conflict) saving.basis = error.content;
    throw error;
  }
  const { original, basis, ...saved } = freshDraft(page.name);
  // The list as it is being edited also has what is not saved, such as its captions.
  const isSame = contentOf(saved) === asSent;
  const fresh = isSame && saving.list ? { ...saved, list: saving.list } : saved;
  Object.assign(saving, contentOf(saving) === asSent && fresh, { original, basis, sent: [] });
  draftChanged();
  return saved;
}

// In the rest of this file, a value is one that can be ticked, as value_lists.js describes it.

// The name of its item; null while it needs a source that there is not yet.
function nameOf(value) {
  if (!value.source) return value.path;
  const source = [...draft.sources, ...savedSources(), ...draft.copies]
    .find((other) => readsSame(other, value.source));
  return source ? source.name + value.path : null;
}

// A source's name serves as its label where it can, since only such a label is shortened to fit.
function addSource({ source, stem, wildcard }) {
  const sources = [draft, ...others].flatMap((one) => [...one.sources, ...one.copies]);
  const taken = [...daemon.sourceNames, ...[...savedSources(), ...sources].map(({ name }) => name)];
  const name = unusedName(stem, taken, SOURCE_PREFIX);
  const saysAll = source.discovery ||
    name === SOURCE_PREFIX + stem.toLowerCase().replace(/ /g, '_');
  draft.sources.push({ name, ...source, ...!saysAll && { label: stem } });
  if (wildcard) draft.sources.push({ name: name + WILDCARD_SUFFIX, topic: wildcard });
}

// Adds a source for it, if it needs one.
function provideName(value) {
  if (!nameOf(value)) addSource(value);
  return nameOf(value);
}

export const provideExpression = (value) => expressionOf(provideName(value));

function shows(line, value) {
  const name = nameOf(value);
  return Boolean(name) &&
    (line.includes(`item(${quote(name)}`) || mentions(line, expressionOf(name)));
}

const isRowOf = (value) => (row) =>
  row.name ? row.name === nameOf(value) : shows(row.template, value);

export const isTicked = (value) =>
  draft.list ? draft.list.some(isRowOf(value)) : linesOf(draft).some((line) => shows(line, value));

// An empty page becomes a list. Returns false if it had to remove rows that may have been typed.
export function setTicked(value, wanted) {
  const { caption, group, label } = value;
  const row = { name: provideName(value), caption, group, label };
  const lines = withoutEmptyEnd(linesOf(draft));
  if (draft.list || !lines.length) {
    const list = draft.list || [], gone = list.filter(isRowOf(value));
    editList([...list.filter((other) => !gone.includes(other)), ...wanted ? [row] : []]);
    return gone.every((old) => old.name && !old.label && !old.draw && !old.test);
  }
  const kept = [...lines.filter((line) => !shows(line, value)), ...wanted ? [lineOf(row)] : []];
  editDraft(draft.template === null ? { rows: kept } : { template: kept.join('\n') });
  return wanted;
}
