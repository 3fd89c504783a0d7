// The lists of values to tick, and their search field. The daemon gathers sensors, entities and
// topics only while it is asked for them.
import { explain, oneAtATime, post } from './api.js';
import { insertExpression } from './editor.js';
import { byId, fill, setText, showList } from './dom.js';
import { isTicked, snapshotDraft, onDraftChange, provideExpression, setTicked } from './drafts.js';
import { isGroup } from './item_list.js';
import { offerUndo } from './undo.js';
import { groupsOf } from './value_lists.js';

const PAUSE_AFTER_MS = 5 * 60 * 1000;
const MANY_FIELDS = 8; // a topic with more starts folded
const AGE_UNITS = [['d', 86400], ['h', 3600], ['m', 60]];

const NOTHING_YET = {
  sensors: 'No device has announced a sensor yet. Zigbee2MQTT and ESPHome do so when their Home ' +
    'Assistant discovery is on, and Tasmota does by itself. Others are under Topics.',
  machine: 'Looking…',
  entities: 'Home Assistant has not sent any entity yet.',
  topics: 'Nothing heard yet. A topic appears when something is published to it.',
  values: 'None yet. Add a [source] to the configuration, or try: lcdmux var answer 42',
};

const tabs = [...byId('kinds').querySelectorAll('input')];
const chosenKind = () => tabs.find((tab) => tab.checked).value;
const words = () => byId('words').value.trim();

const answers = new Map(); // the last of each kind, with the time "at" which it came
let hasChosen = false, lastInput = performance.now();

export const isIdle = () => performance.now() - lastInput > PAUSE_AFTER_MS;
const isPaused = () => chosenKind() !== 'values' && isIdle();

function ageOf({ age, stale }, receivedAt) {
  if (age === undefined) return '';
  if (age === null) return 'not heard yet';
  const seconds = age + Math.floor((performance.now() - receivedAt) / 1000);
  const [unit, size] = AGE_UNITS.find(([, least]) => seconds >= least) || ['s', 1];
  return `${stale ? 'stale, ' : ''}${Math.floor(seconds / size)}${unit} ago`;
}

function tick(value, wanted) {
  const undo = snapshotDraft();
  if (!setTicked(value, wanted)) offerUndo(`Removed the row with ${value.caption}.`, undo);
}

function showValue(item, value) {
  const box = item.querySelector('input'), insert = item.querySelector('button');
  const isTooLong = (value.cause || '').includes('too long');
  fill(item, {
    path: value.text, value: value.shown || '--', problem: value.problem || '',
    why: isTooLong ? value.cause : '',
  });
  item.title = [value.detail, value.cause].filter(Boolean).join('\n');
  item.classList.toggle('part', Boolean(value.isPart));
  box.checked = isTicked(value);
  box.disabled = Boolean(value.problem);
  insert.disabled = box.disabled || isGroup(value.path);
  box.setAttribute('aria-label', value.caption);
  box.onchange = () => tick(value, box.checked);
  insert.setAttribute('aria-label', `Insert ${value.text} at the cursor`);
  insert.onclick = () => insertExpression(provideExpression(value));
}

function showGroup(item, group, receivedAt) {
  const details = item.firstElementChild;
  if (!details.ontoggle) {
    details.open = chosenKind() !== 'topics' || group.values.length <= MANY_FIELDS;
    details.ontoggle = show;
  }
  fill(item, {
    name: group.title,
    topic: details.open ? group.topic || '' : `${group.values.length} values`,
    age: ageOf(group, receivedAt),
    more: group.more ? `and ${group.more} more fields` : '',
  });
  setText(details.querySelector(':scope > .why'), group.age !== null && group.problem || '');
  item.classList.toggle('stale', Boolean(group.stale));
  showList(item.querySelector('ul'), details.open ? group.values : [],
    { template: 'field', key: (value) => value.key, update: showValue });
}

function hintFor(answer, count) {
  if (isPaused()) return 'Paused while nobody looks.';
  if (answer.more) return `And ${answer.more} more. Search to narrow the list.`;
  if (count || answer.problem) return '';
  if (!answer.at) return 'Looking…';
  return words() ? 'Nothing matches.' : NOTHING_YET[chosenKind()];
}

// Whether the list lacks a value from the broker, as it does for a topic that is not retained.
function awaitsReport(kind, groups) {
  if (kind === 'sensors') {
    return groups.some(({ values }) => values.some((one) => !one.shown && !one.problem));
  }
  return groups.some(({ age }) => age === null) || (kind === 'topics' && !groups.length);
}

function show() {
  const kind = chosenKind(), answer = answers.get(kind) || { items: [] };
  const groups = groupsOf[kind](answer, words());
  byId('values').className = isPaused() ? `${kind} paused` : kind;
  showList(byId('values'), groups, {
    template: 'source',
    key: (group) => `${kind} ${group.key || group.title}`,
    update: (item, group) => showGroup(item, group, answer.at),
  });
  setText(byId('search-problem'), answer.problem || '');
  setText(byId('search-hint'), hintFor(answer, groups.length));
  byId('retain-hint').hidden = !answer.at || !awaitsReport(kind, groups);
}

export const refreshSearch = oneAtATime(async () => {
  const kind = chosenKind();
  if (kind !== 'values' && !isPaused()) {
    const answer = await post(`api/search/${kind}`, words()).then((reply) => reply.json())
      .catch((error) => ({ items: [], problem: explain(error) }));
    answers.set(kind, { ...answer, at: performance.now() });
  }
  show();
});

export function updateSearch({ status, values, pages }) {
  const hasBroker = pages && status.mqtt !== 'off';
  const hasEntities = pages && status.homeassistant !== 'off';
  const offers = {
    entities: hasEntities, sensors: hasBroker, topics: hasBroker, machine: pages, values: true,
  };
  const offered = tabs.filter((tab) => offers[tab.value]), before = chosenKind();
  for (const tab of tabs) tab.parentElement.hidden = !offered.includes(tab);
  byId('kinds').hidden = offered.length === 1;
  if (!hasChosen || !offers[before]) offered[0].checked = true;
  answers.set('values', { items: values, at: performance.now() });
  if (chosenKind() !== before) refreshSearch();
  show();
}

byId('data').addEventListener('input', (event) => {
  hasChosen = true;
  if (event.target.type === 'checkbox') return;
  show();
  refreshSearch();
});
for (const name of ['pointermove', 'pointerdown', 'keydown', 'visibilitychange']) {
  document.addEventListener(name, () => { lastInput = performance.now(); });
}
onDraftChange(show);
