// The notice that says what was done, and takes it back. An offer stays until it has worked or is
// closed; a later one only covers it.
import { explain } from './api.js';
import { byId, fill } from './dom.js';

const notice = byId('notice');
let offers = [], isUndoing = false;

function show(problem = '') {
  notice.hidden = !offers.length;
  if (offers.length) fill(notice, { done: offers[offers.length - 1].text, problem });
}

// undo() may be async. It is run again if it fails.
export function offerUndo(text, undo) {
  offers.push({ text, undo });
  show();
}

byId('close-notice').addEventListener('click', () => {
  offers = [];
  show();
});

byId('undo').addEventListener('click', async () => {
  const offer = offers[offers.length - 1];
  if (isUndoing) return;
  isUndoing = true;
  show('Waiting for the daemon…');
  try {
    await offer.undo();
    offers = offers.filter((other) => other !== offer);
    show();
  } catch (error) {
    show(`Not undone: ${explain(error)}`);
  }
  isUndoing = false;
});
