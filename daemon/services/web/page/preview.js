// Shows the draft as the panel would, with its mistakes and why a value is missing. The daemon
// renders it; editor/preview.c describes the answer.
import { explain, oneAtATime, post } from './api.js';
import { byId, fill, setText, showList } from './dom.js';
import { draftAsPage } from './drafts.js';
import { checkLength } from './pages.js';
import { drawPanel } from './panel.js';

const CONTEXT = 24; // characters shown on each side of a mistake

function showMistake(field, mistake) {
  field.querySelector('input, textarea').setAttribute('aria-invalid', Boolean(mistake));
  field.querySelector('.mistake').hidden = !mistake;
  if (!mistake) return;
  const [word] = /^(\w+|\{[{%]|.)/u.exec(mistake.rest) || [''];
  const before = [...mistake.before], after = [...mistake.rest.slice(word.length)];
  setText(field.querySelector('mark'), word || ' ');
  fill(field, {
    before: (before.length > CONTEXT ? '…' : '') + before.slice(-CONTEXT).join(''),
    after: after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '…' : ''),
    problem: mistake.text,
  });
}

const keyOfRow = (row) => row === null ? 'rows' : row ? `row${row}` : 'when';

export const describeMissing = (missing) =>
  missing.map(({ value, why }) => `${value}: ${why}`).join('\n');

function showNotes({ mistakes, missing }) {
  const fields = [...byId('editor').querySelectorAll('.has-template')];
  for (const field of fields) {
    const { key } = field.dataset;
    showMistake(field, mistakes.find((mistake) => mistake.key === key));
    const keyOfCauses = key === 'items' ? 'rows' : key;
    const own = missing.filter(({ row }) => keyOfRow(row) === keyOfCauses);
    fill(field, { why: describeMissing(own) });
  }
  const rest = mistakes.filter(({ key }) => !fields.some((field) => field.dataset.key === key));
  for (const id of ['name', 'dwell']) {
    byId(id).setAttribute('aria-invalid', rest.some(({ key }) => key === id));
  }
  setText(byId('name-problem'), rest.map(({ text }) => text).join('\n'));
}

function describeTurns({ parts, takes_turns: takesTurns, mistakes }, page) {
  const isWaiting = !takesTurns && !mistakes.length && (page.when || page.template);
  return [parts > 1 && `It shows in ${parts} parts, one after the other.`,
    isWaiting && 'It would take no turn at the moment.'].filter(Boolean).join(' ');
}

function showAnswer(answer, page) {
  const frames = [answer.frame, ...answer.more_frames];
  byId('preview').classList.toggle('parts', frames.length > 1);
  showList(byId('preview'), frames.map((frame, i) => ({ frame, i })), {
    template: 'part',
    key: ({ i }) => String(i),
    update: (item, { frame }) => drawPanel(item, frame, 4),
  });
  showNotes(answer);
  setText(byId('turns'), describeTurns(answer, page));
  setText(byId('section'), answer.section);
  byId('copy').disabled = answer.mistakes.length > 0;
}

export const refreshPreview = oneAtATime(async () => {
  const page = draftAsPage();
  const { name, rows, template, when, priority, dwell, font, sources } = page;
  const list = page.items ? { items: page.items, title: page.title, graph: page.graph } : {};
  const body = JSON.stringify(
    { name, rows, template, when, priority, dwell, font, sources, ...list });
  try {
    checkLength(page);
    showAnswer(await (await post('api/preview', body)).json(), page);
  } catch (error) {
    setText(byId('name-problem'), explain(error));
  }
});
