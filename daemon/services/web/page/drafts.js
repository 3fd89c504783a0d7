// The pages that are being edited. Each is kept in the browser until it is saved or discarded, so
// it outlasts a lost connection, a closed tab and a look at another page.
import { loadStored, store } from './dom.js';
import { quote, rowsFor } from './layout.js';
import {
  Conflict, contentOf, mentions, savedPages, savedSources, savePage, SOURCE_PREFIX, withoutEmptyEnd,
} from './pages.js';

const MAX_STEM = 40;

// What the daemon has, for main.js to keep current.
export const daemon = { cols: 0, rows: 0, screenNames: [], sourceNames: [] };

// A draft is a page as in pages.js. Its "original" is null if it is new.
function freshDraft(original) {
  const page = savedPages().find(({ name }) => name === original) ||
    { name: '', rows: [], template: null, when: '', priority: '', dwell: '', font: '' };
  return { ...page, original: page.name || null, basis: contentOf(page), sources: [], picks: [] };
}

export const isUnsaved = (one) => contentOf(one) !== one.basis;

export let draft;
let others;

function loadDrafts() {
  draft = { ...freshDraft(null), ...loadStored('design') };
  others = loadStored('other-designs') || [];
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

export function editDraft(changes) {
  Object.assign(draft, changes);
  draftChanged();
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

function unusedName(words, prefix, taken) {
  const stem = prefix + words.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
    .replace(/[^a-z0-9]+/g, '_').slice(-MAX_STEM).replace(/^_|_$/g, '');
  let name = stem || 'mine';
  for (let number = 2; taken.includes(name); number++) name = `${stem || 'mine'}${number}`;
  return name;
}

export function suggestedName() {
  const [first = { name: '' }] = draft.picks;
  return unusedName(first.device || first.name, '', daemon.screenNames);
}

const linesOf = (one) => one.template === null ? one.rows : one.template.split('\n');
const isSame = (a, b) => a.topic === b.topic && a.value_template === b.value_template;

// The draft as it would be saved.
export function draftAsPage() {
  const text = [...linesOf(draft), draft.when].join('\n'), saved = savedSources();
  return {
    ...draft,
    name: draft.name.trim() || suggestedName(),
    rows: withoutEmptyEnd(draft.rows),
    template: draft.template && draft.template.trimEnd() || null,
    sources: draft.sources.filter((source) => mentions(text, source.name) &&
      !saved.some((other) => other.name === source.name && isSame(other, source))),
  };
}

export async function saveDraft() {
  const saving = draft, page = draftAsPage();
  // With its name settled, a second try cannot make a second page.
  editDraft({ name: page.name });
  const asSent = contentOf(saving);
  try {
    await savePage(page);
  } catch (error) {
    if (error instanceof Conflict) saving.basis = error.content;
    throw error;
  }
  const { original, basis, ...saved } = freshDraft(page.name);
  const wasLeftAlone = contentOf(saving) === asSent;
  Object.assign(saving, wasLeftAlone && { ...saved, picks: saving.picks }, { original, basis });
  draftChanged();
  return saved;
}

// In the rest of this file, a value is one that can be ticked, as value_lists.js describes it.

const sourceOf = (value) =>
  [...savedSources(), ...draft.sources].find((source) => isSame(source, value.source));

// null while it needs a source that there is not yet.
function expressionOf(value) {
  if (value.entity) return `states(${quote(value.entity)})`;
  if (!value.source) return value.path;
  return sourceOf(value) ? sourceOf(value).name + value.path : null;
}

// Adds a source for it, if it needs one.
export function provideExpression(value) {
  if (!expressionOf(value)) {
    const sources = [...savedSources(), ...[draft, ...others].flatMap((one) => one.sources)];
    const taken = [...daemon.sourceNames, ...sources.map(({ name }) => name)];
    draft.sources.push({ ...value.source, name: unusedName(value.stem, SOURCE_PREFIX, taken) });
  }
  return expressionOf(value);
}

function shows(line, value) {
  const word = value.entity ? quote(value.entity) : expressionOf(value);
  return Boolean(word) && mentions(line, word);
}

export const isTicked = (value) => linesOf(draft).some((line) => shows(line, value));

const layOut = (picks) => picks.flatMap((pick) => rowsFor(pick, picks, daemon.cols));

// While nothing was typed into them, all rows are laid out anew, to suit each other. Returns false
// if it had to remove rows that may have been typed.
export function setTicked(value, wanted) {
  const before = withoutEmptyEnd(linesOf(draft));
  const isAsMade = before.join('\n') === layOut(draft.picks).join('\n');
  const pick = { ...value, expression: provideExpression(value) };
  const picks = draft.picks.filter(({ expression }) => expression !== pick.expression);
  if (wanted) picks.push(pick);

  let lines = before.filter((line) => !shows(line, value));
  if (isAsMade) lines = layOut(picks);
  else if (wanted) lines.push(...rowsFor(pick, [pick], daemon.cols));
  editDraft(draft.template === null
    ? { picks, rows: lines } : { picks, template: lines.join('\n') });
  return isAsMade || wanted;
}
