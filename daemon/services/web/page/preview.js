// Shows the draft as the panel would, with its mistakes and why a value is missing. The daemon
// renders it; editor/preview.c describes the answer.
import { explain, oneAtATime, post } from './api.js';
import { byId, fill, setText, showList } from './dom.js';
import { draftAsPage } from './drafts.js';
import { checkLength } from './pages.js';
import { drawPanel } from './panel.js';

const CONTEXT = 24; // characters shown on each side of a mistake

function showMistake(field, mistake) {
  field.querySelector('input, textarea, ul').setAttribute('aria-invalid', Boolean(mistake));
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

const keyOfRow = (row) => typeof row !== 'number' ? 'rows' : row ? `row${row}` : 'when';

export const describeMissing = (missing) =>
  missing.map(({ value, why }) => `${value}: ${why}`).join('\n');

// The field of a list stands for either of the keys that it is saved as.
function showNotes({ mistakes, missing }) {
  const fields = [...byId('editor').querySelectorAll('.has-template:not([hidden])')];
  const keyOf = ({ key }) => key === 'items' ? 'rows' : key;
  for (const field of fields) {
    const { key } = field.dataset;
    showMistake(field, mistakes.find((mistake) => keyOf(mistake) === key));
    fill(field, { why: describeMissing(missing.filter(({ row }) => keyOfRow(row) === key)) });
  }
  const rest = mistakes.filter((one) => !fields.some((field) => field.dataset.key === keyOf(one)));
  for (const id of ['name', 'dwell']) {
    byId(id).setAttribute('aria-invalid', rest.some(({ key }) => key === id));
  }
  setText(byId('name-problem'), rest.map(({ text }) => text).join('\n'));
}

function describeTurns({ parts, takes_turns: takesTurns, mistakes }, page) {
  const isWaiting = !takesTurns && !mistakes.length && (page.when || page.template || page.items);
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

// Resolves to the daemon's answer for a page, as savePage() takes one.
export async function previewOf(page) {
  const { name, rows, template, items, title, graph, when, priority, dwell, font, sources } = page;
  checkLength(page);
  const body = { name, rows, template, items, title, graph, when, priority, dwell, font, sources };
  return (await post('api/preview', JSON.stringify(body))).json();
}

export const refreshPreview = oneAtATime(async () => {
  const page = draftAsPage();
  try {
    showAnswer(await previewOf(page), page);
  } catch (error) {
    setText(byId('name-problem'), explain(error));
  }
});
