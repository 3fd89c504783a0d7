// The form in which a draft is edited, saved and deleted.
import { explain, Refusal, showFailure } from './api.js';
import { showIfPossible } from './controls.js';
import { byId, fill, fromTemplate, offerUndo, setText, showList } from './dom.js';
import {
  daemon, draft, editDraft, forgetDraft, isUnsaved, onDraftChange, openDraft, saveDraft,
  snapshotDraft, suggestedName,
} from './drafts.js';
import { deletePage, MAX_ROWS, withoutEmptyEnd } from './pages.js';
import { refreshPreview } from './preview.js';

const EXAMPLE = "{{ sys.host }}{{ fill }}{{ now().strftime('%H:%M') }}";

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
  notes.id = `${key}-notes`;
  field.querySelector('input, textarea').setAttribute('aria-describedby', notes.id);
}

function showRow(field, number) {
  const input = field.querySelector('input');
  if (!field.querySelector('.mistake')) addNotes(field, `row${number}`);
  fill(field, { number: String(number) });
  input.setAttribute('aria-label', `Row ${number}`);
  input.placeholder = number === 1 ? EXAMPLE : '';
  setValue(input, draft.rows[number - 1] || '');
}

function showDraft() {
  const isOneTemplate = draft.template !== null;
  const count = isOneTemplate ? 0 : Math.max(draft.hasItems ? 0 : daemon.rows, draft.rows.length);
  showList(byId('rows'), Array.from({ length: count }, (unused, i) => i + 1),
    { template: 'row', key: (number) => `row${number}`, update: showRow });
  byId('template-field').hidden = !isOneTemplate;
  byId('items-field').hidden = !draft.hasItems;
  byId('switch-form').hidden = Boolean(draft.hasItems);
  byId('add-row').hidden = Boolean(draft.hasItems) || isOneTemplate || count >= MAX_ROWS;
  setText(byId('switch-form'), isOneTemplate ? 'Edit row by row' : 'Edit as one template');
  for (const key of ['name', 'template', 'items', 'when', 'dwell']) {
    setValue(byId(key), draft[key] || '');
  }
  setValue(byId('priority'), draft.priority.toLowerCase().replace('normal', ''));
  setValue(byId('font'), (draft.font || '').toLowerCase());
  byId('font-field').hidden = !daemon.hasPixels;
  byId('name').placeholder = suggestedName();

  const title = draft.original ? `Page ${draft.original}` : 'New page';
  const state = isUnsaved(draft) ? 'not saved yet' : draft.original ? 'saved' : '';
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

// At the caret of the field used last, or else in the first empty row.
export function insertExpression(expression) {
  const fields = [...draft.template === null ? inputs() : [byId('template')], byId('when')];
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
  editDraft(input.id ? { [input.id]: input.value } : { rows: inputs().map((row) => row.value) });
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
  editDraft({ rows: [...inputs().map((row) => row.value), ''] });
  inputs().pop().focus();
}

function switchForm() {
  editDraft(draft.template === null
    ? { rows: [], template: withoutEmptyEnd(draft.rows).join('\n') }
    : { rows: draft.template.split('\n'), template: null });
}

// Runs one save or deletion at a time, so that a double click makes only one.
async function attempt(task) {
  if (isSaving) return;
  isSaving = true;
  setText(byId('save-problem'), '');
  try {
    await task();
  } catch (error) {
    const advice = error instanceof Refusal ? '' : '; your work is kept here, so try again later';
    showFailure(byId('save-problem'), error,
      explain(error).replace(/^pages\.conf:\d+: /, '') + advice);
  }
  isSaving = false;
}

async function save() {
  if (!draft.template && !draft.items && !draft.rows.some(Boolean)) {
    throw new Refusal('the page is empty; tick a value, or type a row');
  }
  const { name, isOn, when } = await saveDraft();
  if (isOn && !when) showIfPossible(name);
}

function onSubmit(event) {
  event.preventDefault();
  if (canSave) attempt(save);
}

function discard() {
  offerUndo('Discarded your changes.', snapshotDraft());
  forgetDraft(draft.original);
  byId('title').focus();
}

async function remove() {
  const name = draft.original, reopen = snapshotDraft(), putBack = await deletePage(name);
  forgetDraft(name);
  offerUndo(`Deleted ${name}.`, () => attempt(() => putBack().then(reopen)));
  byId('undo').focus();
}

// navigator.clipboard exists only under TLS and on localhost.
function copySection() {
  getSelection().selectAllChildren(byId('section'));
  setText(byId('copy'), document.execCommand('copy') ? 'Copied' : 'Selected');
}

addNotes(byId('template-field'), 'rows');
addNotes(byId('items-field'), 'items');
addNotes(byId('when-field'), 'when');
form.addEventListener('input', (event) => takeInput(event.target));
form.addEventListener('submit', onSubmit);
form.addEventListener('focusin', ({ target }) => {
  if (target.closest('.has-template')) lastUsed = target;
});
byId('rows').addEventListener('keydown', moveBetweenRows);
byId('add-row').addEventListener('click', addRow);
byId('switch-form').addEventListener('click', switchForm);
byId('discard').addEventListener('click', discard);
byId('delete').addEventListener('click', () => attempt(remove));
byId('copy').addEventListener('click', copySection);
onDraftChange(() => {
  setText(byId('copy'), 'Copy');
  setText(byId('save-problem'), '');
  showDraft();
  refreshPreview();
});
