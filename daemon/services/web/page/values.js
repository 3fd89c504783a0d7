// The sources and variables, each with its fields and its age.
import { byId, fill, showList } from './dom.js';

const UNITS = [['d', 86400], ['h', 3600], ['m', 60]];

let sources = [];
let receivedAt = 0;

function ageOf({ age, stale }) {
  if (age === null) return 'not heard yet';
  const seconds = age + Math.floor((performance.now() - receivedAt) / 1000);
  const [unit, size] = UNITS.find(([, least]) => seconds >= least) || ['s', 1];
  return `${stale ? 'stale, ' : ''}${Math.floor(seconds / size)}${unit} ago`;
}

function showFields(list, source, onPick) {
  showList(list, source.fields, {
    template: 'field',
    key: (field) => field.path,
    update(item, { path, value }) {
      fill(item, { path: path.slice(source.name.length) || path, value });
      item.firstElementChild.title = path;
      item.firstElementChild.onclick = () => onPick(path);
    },
  });
}

export function showValues(values, onPick) {
  sources = values;
  receivedAt = performance.now();
  showList(byId('values'), sources, {
    template: 'source',
    key: (source) => source.name,
    update(item, source) {
      fill(item, {
        name: source.name,
        topic: source.topic || '',
        age: ageOf(source),
        more: source.more ? `and ${source.more} more fields` : '',
      });
      item.classList.toggle('stale', source.stale);
      showFields(item.querySelector('ul'), source, onPick);
    },
  });
}

export function advanceAges() {
  [...byId('values').children].forEach((item, i) => fill(item, { age: ageOf(sources[i]) }));
}
