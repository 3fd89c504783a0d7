// The rows of a draft that is a list: each can be renamed, moved, and given a bar, a graph or a
// condition.
import { byId, showList } from './dom.js';
import { draft, editList, snapshotDraft } from './drafts.js';
import { expressionOf, isGroup, lineOf } from './item_list.js';
import { offerUndo } from './undo.js';

const element = byId('list');
const indexOf = (part) => [...element.children].indexOf(part.closest('li'));
const captionOf = (row) => row.caption || row.name || 'this row';

function showRow(item, row) {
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

export function showDraftList() {
  const list = draft.list || [];
  byId('list-field').hidden = !draft.list;
  showList(element, list.map((row, i) => i), {
    template: 'item', key: String, update: (item, i) => showRow(item, list[i]),
  });
}

const replaceRow = (index, row) => editList(draft.list.map((old, i) => i === index ? row : old));

export function takeRowInput(field) {
  replaceRow(indexOf(field), { ...draft.list[indexOf(field)], [field.name]: field.value });
}

function move(index, step) {
  const list = [...draft.list];
  if (!list[index + step]) return;
  [list[index], list[index + step]] = [list[index + step], list[index]];
  editList(list);
  element.children[index + step].querySelector(`[value=${step < 0 ? 'up' : 'down'}]`).focus();
}

// It starts from the label and the value, so that there is something to change.
function makeTemplate(index, row) {
  const label = (row.label || captionOf(row)).replace(/[{}]/g, '');
  offerUndo(`Made a template of ${captionOf(row)}.`, snapshotDraft());
  replaceRow(index, {
    template: row.draw ? lineOf(row) : `${label}{{ fill }}{{ ${expressionOf(row.name)} }}`,
  });
  element.children[index].querySelector('[name=template]').focus();
}

const BUTTONS = {
  up: (index) => move(index, -1),
  down: (index) => move(index, 1),
  more: (index, row) => replaceRow(index, { ...row, isOpen: !row.isOpen }),
  template: makeTemplate,
  remove(index, row) {
    offerUndo(`Removed ${captionOf(row)}.`, snapshotDraft());
    editList(draft.list.filter((other) => other !== row));
    if (!element.children[index]) byId('title').focus();
  },
};

element.addEventListener('click', ({ target }) => {
  const button = target.closest('button');
  if (button) BUTTONS[button.value](indexOf(button), draft.list[indexOf(button)]);
});
