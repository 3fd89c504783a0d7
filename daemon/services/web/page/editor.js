// The form in which a draft is edited, saved and deleted.
import { checkLive, daemon, explain, Refusal, showFailure } from './api.js';
import { showIfPossible } from './controls.js';
import { byId, fill, fromTemplate, setText, showList } from './dom.js';
import {
  draft, draftAsPage, editDraft, editList, forgetDraft, isUnsaved, onDraftChange, openDraft,
  saveDraft, snapshotDraft, suggestedName,
} from './drafts.js';
import { expressionOf, isGroup, keysOf, lineOf, templateOf } from './item_list.js';
import { deletePage, MAX_ROWS, withoutEmptyEnd } from './pages.js';
import { describeMissing, previewOf, refreshPreview } from './preview.js';
import { offerUndo } from './undo.js';

const INVITATION = 'Tick a value, or type here';

const form = byId('editor');
const inputs = () => [...byId('rows').querySelectorAll('input')];

let lastUsed = null, canSave = false, isSaving = false;

function setValue(input, value) {
  if (input.value !== value) input.value = value;
}

// Gives a field that holds a template its place for notes.
function addNotes(field, key) {
  const notes = field.appendChild(fromTemplate('notes'));
  field.dataset.key = key;
  notes.id = `${field.id || key}-notes`;
  field.querySelector('input, textarea, ul').setAttribute('aria-describedby', notes.id);
}

function showRow(field, number) {
  const input = field.querySelector('input');
  if (!field.querySelector('.mistake')) addNotes(field, `row${number}`);
  fill(field, { number: String(number) });
  input.setAttribute('aria-label', `Row ${number}`);
  input.placeholder = number === 1 ? INVITATION : '';
  setValue(input, draft.rows[number - 1] || '');
}

function showDraft() {
  const isOneTemplate = !draft.list && draft.template !== null;
  const count = draft.list || isOneTemplate ? 0 : Math.max(daemon.rows, draft.rows.length);
  showList(byId('rows'), Array.from({ length: count }, (unused, i) => i + 1),
    { template: 'row', key: (number) => `row${number}`, update: showRow });
  showDraftList();
  byId('template-field').hidden = !isOneTemplate;
  byId('heading-field').hidden = !draft.list;
  byId('add-row').hidden = isOneTemplate || count >= MAX_ROWS;
  setText(byId('switch-form'), isOneTemplate ? 'Edit row by row' : 'Edit as one template');
  for (const key of ['name', 'heading', 'template', 'when', 'dwell']) {
    setValue(byId(key), draft[key] || '');
  }
  setValue(byId('priority'), draft.priority.toLowerCase().replace('normal', ''));
  setValue(byId('font'), (draft.font || '').toLowerCase());
  byId('font-field').hidden = !daemon.hasPixels;
  byId('name').placeholder = suggestedName();

  const title = draft.original ? `Page ${draft.original}` : 'New page';
  const state = isSaving ? 'waiting for the daemon…'
    : isUnsaved(draft) ? 'not saved yet' : draft.original ? 'saved' : '';
  byId('save').setAttribute('aria-disabled', isSaving);
  setText(byId('title'), canSave ? title : 'Design a screen');
  setText(byId('draft-state'), canSave ? state : 'changes neither the panel nor any file');
  byId('saving').hidden = !canSave;
  byId('pasting').hidden = canSave;
  byId('discard').hidden = !isUnsaved(draft);
  byId('delete').hidden = !draft.original;
}

export function updateEditor(editingIsOn) {
  canSave = editingIsOn;
  showDraft();
}

export function editPage(name) {
  openDraft(name);
  form.scrollIntoView({ block: 'nearest' });
  byId('title').focus({ preventScroll: true });
}

// At the caret of the field used last, or else in the first empty row. A list has it in Show when.
export function insertExpression(expression) {
  const rows = draft.list ? byId('list').querySelectorAll('[name=template]:not([hidden])')
    : draft.template === null ? inputs() : [byId('template')];
  const fields = [...rows, byId('when')];
  const input = fields.includes(lastUsed) ? lastUsed
    : inputs().find((row) => !row.value) || fields[0];
  const before = input.value.slice(0, input.selectionStart);
  const isInExpression = input.id === 'when' || /\{[{%](?![^]*[}%]\})/.test(before);
  input.setRangeText(isInExpression ? expression : `{{ ${expression} }}`,
    input.selectionStart, input.selectionEnd, 'end');
  input.focus();
  takeInput(input);
}

function takeInput(input) {
  if (input.name) takeRowInput(input);
  else if (input.id === 'heading') editList(draft.list, input.value);
  else if (input.id) editDraft({ [input.id]: input.value });
  else editDraft({ rows: inputs().map((row) => row.value) });
}

function moveBetweenRows(event) {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (!step || event.isComposing) return;
  event.preventDefault();
  const all = inputs(), here = all.indexOf(event.target), there = here + step;
  if (!all[there]) return;
  if (event.altKey) {
    const rows = all.map((row) => row.value);
    [rows[here], rows[there]] = [rows[there], rows[here]];
    editDraft({ rows });
  }
  all[there].focus();
}

function addRow() {
  if (draft.list) editList([...draft.list, { template: '' }]);
  else editDraft({ rows: [...inputs().map((row) => row.value), ''] });
  const lastOfList = byId('list').querySelector('li:last-child [name=template]');
  (draft.list ? lastOfList : inputs().pop()).focus();
}

function switchForm() {
  if (draft.list) {
    offerUndo('Made one template of the list.', snapshotDraft());
    editDraft({ ...keysOf([], ''), list: null, template: templateOf(draft.list, draft.heading) });
  } else if (draft.template === null) {
    editDraft({ rows: [], template: withoutEmptyEnd(draft.rows).join('\n') });
  } else {
    editDraft({ rows: draft.template.split('\n'), template: null });
  }
}

// The rows of a draft that is a list: each can be renamed, moved, and given a bar, a graph or a
// condition.

const listElement = byId('list');
const indexOf = (part) => [...listElement.children].indexOf(part.closest('li'));
const captionOf = (row) => row.caption || row.name || 'this row';

function showListRow(item, row) {
  const isTemplate = row.template !== undefined, isOne = !isTemplate && !isGroup(row.name);
  const applies = {
    label: !isTemplate, template: isTemplate, min: row.draw === 'bar', max: row.draw === 'bar',
    window: row.draw === 'graph', limit: row.test === 'above' || row.test === 'below',
  };
  for (const field of item.querySelectorAll('[name]')) {
    const value = row[field.name] || (field.name === 'window' ? '24h' : '');
    // A graph from a file may have any window.
    if (field.options && ![...field.options].some((option) => option.value === value)) {
      field.add(new Option(value));
    }
    if (field.value !== value) field.value = value;
    (field.closest('label') || field).hidden = applies[field.name] === false;
  }
  const label = item.querySelector('[name=label]'), more = item.querySelector('.more-button');
  Object.assign(label, { placeholder: captionOf(row), title: row.name || '', disabled: !isOne });
  label.setAttribute('aria-label', `Label of ${captionOf(row)}`);
  more.hidden = !isOne;
  more.setAttribute('aria-expanded', Boolean(row.isOpen));
  item.querySelector('.row-options').hidden = !isOne || !row.isOpen;
  for (const button of item.querySelectorAll('[data-says]')) {
    button.title = button.dataset.says.replace('_', () => captionOf(row));
    button.setAttribute('aria-label', button.title);
  }
}

function showDraftList() {
  const list = draft.list || [];
  byId('list-field').hidden = !draft.list;
  showList(listElement, list.map((row, i) => i), {
    template: 'item', key: String, update: (item, i) => showListRow(item, list[i]),
  });
}

const replaceRow = (index, row) => editList(draft.list.map((old, i) => i === index ? row : old));

function takeRowInput(field) {
  replaceRow(indexOf(field), { ...draft.list[indexOf(field)], [field.name]: field.value });
}

function moveListRow(index, step) {
  const list = [...draft.list];
  if (!list[index + step]) return;
  [list[index], list[index + step]] = [list[index + step], list[index]];
  editList(list);
  listElement.children[index + step].querySelector(`[value=${step < 0 ? 'up' : 'down'}]`).focus();
}

// It starts from the label and the value, so that there is something to change.
function makeTemplate(index, row) {
  const label = (row.label || captionOf(row)).replace(/[{}]/g, '');
  offerUndo(`Made a template of ${captionOf(row)}.`, snapshotDraft());
  replaceRow(index, {
    template: row.draw ? lineOf(row) : `${label}{{ fill }}{{ ${expressionOf(row.name)} }}`,
  });
  listElement.children[index].querySelector('[name=template]').focus();
}

const LIST_BUTTONS = {
  up: (index) => moveListRow(index, -1),
  down: (index) => moveListRow(index, 1),
  more: (index, row) => replaceRow(index, { ...row, isOpen: !row.isOpen }),
  template: makeTemplate,
  remove(index, row) {
    offerUndo(`Removed ${captionOf(row)}.`, snapshotDraft());
    editList(draft.list.filter((other) => other !== row));
    if (!listElement.children[index]) byId('title').focus();
  },
};

listElement.addEventListener('click', ({ target }) => {
  const button = target.closest('button');
  if (button) LIST_BUTTONS[button.value](indexOf(button), draft.list[indexOf(button)]);
});

// Saving and deleting.

// Runs one save or deletion at a time, so that a double click makes only one.
async function attempt(task) {
  if (isSaving) return;
  isSaving = true;
  clearProblem();
  showDraft();
  try {
    await task();
  } catch (error) {
    const advice = error instanceof Refusal ? '' : '; your work is kept here, so try again later';
    showFailure(byId('save-problem'), error, explain(error) + advice);
  }
  isSaving = false;
  showDraft();
}

function clearProblem() {
  setText(byId('save-problem'), '');
  byId('save-anyway').hidden = true;
}

// What can be saved, but is probably not meant.
async function doubtsAbout(page) {
  const { missing = [] } = page.when ? await previewOf(page) : {};
  const inCondition = describeMissing(missing.filter(({ row }) => row === 0));
  return [
    inCondition && `The page may never show, since Show when lacks a value.\n${inCondition}`,
    daemon.pushedNames.includes(page.name) &&
      `A command or a message has made a screen "${page.name}", and this page would replace it.`,
  ].filter(Boolean).join('\n');
}

async function save(isConfirmed) {
  if (!draft.template && !draft.items && !draft.rows.some(Boolean)) {
    throw new Refusal('the page is empty; tick a value, or type a row');
  }
  checkLive();
  const doubts = !isConfirmed && await doubtsAbout(draftAsPage());
  if (doubts) {
    byId('save-anyway').hidden = false;
    throw new Refusal(doubts);
  }
  const { name, isOn, when } = await saveDraft(isConfirmed);
  if (isOn && !when) showIfPossible(name);
}

function onSubmit(event) {
  event.preventDefault();
  if (canSave) attempt(() => save(false));
}

function discard() {
  offerUndo('Discarded your changes.', snapshotDraft());
  forgetDraft(draft.original);
  byId('title').focus();
}

async function remove() {
  const name = draft.original, reopen = snapshotDraft(), putBack = await deletePage(name);
  forgetDraft(name);
  offerUndo(`Deleted ${name}.`, async () => {
    const restored = await putBack();
    if (restored === name) reopen();
    else openDraft(restored);
  });
  byId('undo').focus();
}

// navigator.clipboard exists only under TLS and on localhost.
function copySection() {
  getSelection().selectAllChildren(byId('section'));
  setText(byId('copy'), document.execCommand('copy') ? 'Copied' : 'Selected');
}

addNotes(byId('template-field'), 'rows');
addNotes(byId('list-field'), 'rows');
addNotes(byId('when-field'), 'when');
form.addEventListener('input', (event) => takeInput(event.target));
form.addEventListener('submit', onSubmit);
form.addEventListener('focusin', ({ target }) => {
  if (target.closest('.has-template')) lastUsed = target;
});
byId('rows').addEventListener('keydown', moveBetweenRows);
byId('add-row').addEventListener('click', addRow);
byId('switch-form').addEventListener('click', switchForm);
byId('save-anyway').addEventListener('click', () => {
  byId('save').focus();
  attempt(() => save(true));
});
byId('discard').addEventListener('click', discard);
byId('delete').addEventListener('click', () => attempt(remove));
byId('copy').addEventListener('click', copySection);
onDraftChange(() => {
  setText(byId('copy'), 'Copy');
  clearProblem();
  showDraft();
  refreshPreview();
});
