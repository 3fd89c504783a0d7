// The ready pages, each with a live preview. They are the files of etc/examples/pages, whose
// comments are read here: "TITLE: what it shows." and "Change X and Y to your own."
import { daemon, oneAtATime, post, request, showFailure } from './api.js';
import { showIfPossible } from './controls.js';
import { byId, fill, fromTemplate, setText } from './dom.js';
import { quote } from './item_list.js';
import { pageOf, savePage, sectionsOf, unusedName } from './pages.js';
import { drawPanel } from './panel.js';
import { previewOf } from './preview.js';
import { isIdle } from './search.js';

const REFRESH_MS = 2000;

const gallery = byId('ready');
let cards = null, hasEntities = false, refreshed = -Infinity;

const isText = (example) => example.startsWith("'");
const isArea = (example) => example.startsWith('area:');

// The page as it would be saved, with the chosen things in place of the examples.
function chosenPage({ page, fields }) {
  const examples = new RegExp([...fields.keys()].join('|').replace(/\./g, '\\.') || '(?!)', 'g');
  const change = (text) => text && text.replace(examples, (example) => {
    const { value } = fields.get(example);
    return isText(example) ? value ? quote(value) : example : value;
  });
  const area = [...fields].find(([example]) => isArea(example));
  return {
    ...page,
    name: unusedName(area ? area[1].value.replace('area:', '') : page.name, daemon.screenNames),
    template: change(page.template),
    items: change(page.items),
    when: change(page.when),
    font: daemon.hasPixels ? page.font : '',
    sources: [],
    sent: [],
  };
}

// What is sent stays the same until it has worked, so that a second try makes no second page.
async function add(card, event) {
  const button = card.element.querySelector('button');
  event.preventDefault();
  if (card.isSaving) return;
  card.isSaving = true;
  card.sent = card.sent || chosenPage(card);
  fill(card.element, { problem: '' });
  setText(button, 'Adding…');
  try {
    await savePage(card.sent);
    if (card.takesTurns) showIfPossible(card.sent.name);
    fill(card.element, { added: `Added as ${card.sent.name}.` });
    card.sent = null;
  } catch (error) {
    showFailure(card.element.querySelector('.problem'), error);
    if (error.status) card.sent = null;
  }
  card.isSaving = false;
  setText(button, 'Add');
}

function makeCard(entries) {
  const [section] = sectionsOf(entries), comments = section.entries[0].above;
  const [, title, summary] = /^# (.*?): ([^.]*)/.exec(comments);
  const [, examples] = /Change (.*) to your own/.exec(comments) || [];
  const element = byId('cards').appendChild(fromTemplate('ready'));
  const card = { element, page: pageOf(section), fields: new Map() };
  for (const example of examples ? examples.split(' and ') : []) {
    const field = document.createElement(isText(example) ? 'input' : 'select');
    const label = isText(example) ? example.slice(1, -1) : title;
    Object.assign(field, { required: true, placeholder: label });
    field.setAttribute('aria-label', label);
    element.querySelector('button').before(field);
    card.fields.set(example, field);
  }
  element.dataset.key = section.name;
  element.title = summary;
  fill(element, { name: title });
  element.querySelector('button').setAttribute('aria-label', `Add ${title}`);
  element.addEventListener('submit', (event) => add(card, event));
  element.addEventListener('input', () => {
    card.sent = null;
    refreshed = -Infinity;
    refreshReady();
  });
  return card;
}

// As [value, name]. Only a price has a page among the sensors.
async function choicesFor(example) {
  const start = isArea(example) ? '' : example.slice(0, example.indexOf('.') + 1);
  const words = start === 'sensor.' ? 'sensor. /kWh' : start;
  const { items, areas } = await (await post('api/search/entities', words)).json();
  return isArea(example)
    ? Object.entries(areas).map(([id, name]) => [`area:${id}`, name])
      .sort((a, b) => a[1].localeCompare(b[1]))
    : items.filter(({ id }) => id.startsWith(start)).map(({ id, name }) => [id, name]);
}

function showChoices(select, choices) {
  const chosen = select.value;
  if ([...select.options].map(({ value, text }) => [value, text]).join() === choices.join()) return;
  select.replaceChildren(...choices.map(([value, name]) => new Option(name, value)));
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
}

// A page that this house has nothing for is not offered.
async function refreshCard(card) {
  const selects = [...card.fields].filter(([example]) => !isText(example));
  for (const [example, select] of selects) {
    showChoices(select, hasEntities ? await choicesFor(example) : []);
  }
  const answer = selects.every(([, select]) => select.value) && await previewOf(chosenPage(card));
  card.element.hidden = !answer || answer.mistakes.length > 0;
  if (card.element.hidden) return;
  card.takesTurns = answer.takes_turns;
  drawPanel(card.element.querySelector('.panel'), answer.frame, 3);
  fill(card.element, { state: answer.takes_turns ? '' : 'nothing to show now' });
}

export const refreshReady = oneAtATime(async () => {
  if (isIdle()) byId('cards').classList.add('paused');
  if (gallery.hidden || !gallery.open || isIdle() ||
      performance.now() - refreshed < REFRESH_MS) return;
  refreshed = performance.now();
  try {
    cards = cards || (await (await request('api/ready')).json()).map(makeCard);
    for (const card of cards) await refreshCard(card);
    setText(byId('ready-problem'), '');
  } catch (error) {
    showFailure(byId('ready-problem'), error);
  }
  byId('cards').classList.toggle('paused', byId('ready-problem').textContent !== '');
});

// It starts open for someone who has no page yet.
export function updateReady({ status, pages }, hasPages) {
  if (gallery.hidden && pages) gallery.open = !hasPages;
  gallery.hidden = !pages;
  hasEntities = status.homeassistant !== 'off';
}

gallery.addEventListener('toggle', refreshReady);
