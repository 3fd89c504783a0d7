// The editor. The daemon renders what is typed, so the preview is what the panel would show.
import { explain, post } from './daemon.js';
import { byId, fill, fromTemplate, recall, remember, setText } from './dom.js';
import { makePanel } from './panel.js';

const EXAMPLE = ["{{ sys.host }}{{ fill }}{{ now().strftime('%H:%M') }}"];
const CONTEXT = 24; // characters shown on each side of a mistake

const drawPreview = makePanel(byId('preview'), 4);
const inputs = () => [...byId('rows').querySelectorAll('input')];
const saved = recall('design') || { name: byId('name').value, rows: EXAMPLE };

let lastUsed = null;
let isAsking = false, isOutdated = false;

function design() {
  return { name: byId('name').value, rows: inputs().map((input) => input.value) };
}

function showMistake(row, mistake) {
  row.querySelector('input').setAttribute('aria-invalid', Boolean(mistake));
  row.querySelector('.mistake').hidden = !mistake;
  if (!mistake) return;
  const [word] = /^(\w+|\{[{%]|.)/u.exec(mistake.rest) || [''];
  const before = [...mistake.before], after = [...mistake.rest.slice(word.length)];
  setText(row.querySelector('mark'), word || ' ');
  fill(row, {
    before: (before.length > CONTEXT ? '…' : '') + before.slice(-CONTEXT).join(''),
    after: after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '…' : ''),
    problem: mistake.text,
  });
}

function showAnswer({ frame, section, mistakes }) {
  const at = (row) => mistakes.find((mistake) => mistake.row === row);
  drawPreview(frame);
  [...byId('rows').children].forEach((row, i) => showMistake(row, at(i + 1)));
  byId('name').setAttribute('aria-invalid', Boolean(at(0)));
  setText(byId('name-problem'), at(0) ? at(0).text : '');
  setText(byId('section'), section);
  byId('copy').disabled = mistakes.length > 0;
}

// One request at a time, so that answers can neither pile up nor cross.
export async function refreshPreview() {
  isOutdated = true;
  if (isAsking) return;
  isAsking = true;
  while (isOutdated) {
    isOutdated = false;
    try {
      showAnswer(await (await post('preview', JSON.stringify(design()))).json());
    } catch (error) {
      setText(byId('name-problem'), explain(error));
    }
  }
  isAsking = false;
}

function onEdit() {
  Object.assign(saved, design());
  remember('design', saved, true);
  setText(byId('copy'), 'Copy');
  refreshPreview();
}

function moveBetweenRows(event) {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  const neighbour = inputs()[inputs().indexOf(event.target) + step];
  if (!neighbour || event.isComposing) return;
  event.preventDefault();
  neighbour.focus();
}

export function setRowCount(count) {
  const rows = byId('rows');
  if (rows.children.length === count) return;
  while (rows.children.length > count) rows.lastElementChild.remove();
  while (rows.children.length < count) {
    const row = rows.appendChild(fromTemplate('row')), number = rows.children.length;
    const input = row.querySelector('input');
    fill(row, { number: String(number) });
    row.querySelector('.mistake').id = `mistake${number}`;
    input.setAttribute('aria-label', `Row ${number}`);
    input.setAttribute('aria-describedby', `mistake${number}`);
    input.value = saved.rows[number - 1] || '';
  }
  refreshPreview();
}

// At the caret of the row used last, or else in the first empty one.
export function insertPath(path) {
  const all = inputs();
  const input = all.includes(lastUsed) ? lastUsed : all.find((row) => !row.value) || all[0];
  const before = input.value.slice(0, input.selectionStart);
  const isInExpression = before.lastIndexOf('{{') > before.lastIndexOf('}}');
  input.setRangeText(isInExpression ? path : `{{ ${path} }}`,
    input.selectionStart, input.selectionEnd, 'end');
  input.focus();
  onEdit();
}

// navigator.clipboard exists only under TLS and on localhost.
function copySection() {
  getSelection().selectAllChildren(byId('section'));
  setText(byId('copy'), document.execCommand('copy') ? 'Copied' : 'Selected');
}

byId('name').value = saved.name;
byId('designer').addEventListener('input', onEdit);
byId('rows').addEventListener('keydown', moveBetweenRows);
byId('rows').addEventListener('focusin', (event) => { lastUsed = event.target; });
byId('copy').addEventListener('click', copySection);
