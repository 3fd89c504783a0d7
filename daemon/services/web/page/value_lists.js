// Puts the daemon's kinds of list into one shape: groups of values that can be ticked.
//
// A group has a "title" and "values", and may have "topic", "age", "stale", "more" and "problem".
// A value has a "key", the "text" that the list calls it, a "caption" that also makes sense alone,
// the "group" that a page of it may be named after, and what is "shown" of it. Its "path" is the
// name of an item; or it follows the name of the "source" that it needs, which is named after
// "stem". It may have a "label" for its row, the "wildcard" that its source needs, a "detail", a
// "cause" for having no value, and a "problem" that rules it out.
import { daemon } from './api.js';

// Only a unit that a name leaves no doubt about.
const UNITS = new Map([['temperature', '°'], ['temp', '°'], ['humidity', '%']]);

function capitalize(name) {
  return name.replace(/_/g, ' ').replace(/^./u, (first) => first.toUpperCase());
}

const fold = (text) => text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
const withoutStart = (name, start) => start && name.startsWith(`${start} `)
  ? capitalize(name.slice(start.length + 1)) : name;
const joinNames = (device, name) => name.startsWith(device) ? name : `${device} ${name}`;

// Keeps the order in which the titles first come.
function groupBy(items, titleOf, valuesOf) {
  const groups = new Map();
  for (const item of items) {
    const title = titleOf(item);
    if (!groups.has(title)) groups.set(title, { title, values: [] });
    groups.get(title).values.push(...valuesOf(item));
  }
  return [...groups.values()];
}

function sensors({ items }) {
  return groupBy(items, (item) => item.device || 'Other sensors', (item) => {
    const { id, name, device = '', value, source, wildcard, cause, problem } = item;
    const caption = joinNames(device, name);
    return [{
      key: id, text: withoutStart(name, device), caption, group: device || name, shown: value,
      path: '', source, stem: caption, wildcard, detail: id, cause, problem,
    }];
  });
}

// A source that is named like a domain would win over the entity.
function entityValues({ id, name, area, device, value, values: attributes = {} }) {
  const path = daemon.sourceNames.includes(id.split('.')[0]) ? `states.${id}` : id;
  const common = { group: area || device || name, detail: id };
  const text = withoutStart(name, area || device);
  return [{ ...common, key: id, text, caption: name, shown: value, path },
    ...Object.entries(attributes).filter(([, shown]) => shown).map(([attribute, shown]) => ({
      ...common, key: `${id}.${attribute}`, text: capitalize(attribute), isPart: true,
      caption: `${name} ${attribute.replace(/_/g, ' ')}`, shown, path: `${path}.${attribute}`,
    }))];
}

// By area, with each device's entities together. What has no area goes by its device, if that has
// several, and else by its kind.
function entities({ items, areas = {} }) {
  const hasSeveral = (device) => items.filter((item) => item.device === device).length > 1;
  const titleOf = ({ id, area, device }) =>
    area || (device && hasSeveral(device) ? device : capitalize(id.split('.')[0]));
  const placed = items.filter(({ area }) => area).sort((a, b) =>
    a.area.localeCompare(b.area) || (a.device || a.name).localeCompare(b.device || b.name));
  const groups = groupBy([...placed, ...items.filter(({ area }) => !area)], titleOf, entityValues);
  for (const [id, name] of Object.entries(areas)) {
    const group = groups.find(({ title }) => title === name), caption = `Everything in ${name}`;
    const path = `area:${id}`;
    const whole = { key: path, text: caption, caption, group: name, shown: ' ', path };
    if (group) group.values.unshift(whole);
  }
  return groups;
}

const machine = ({ items }) => groupBy(items, () => 'This machine', ({ id, name, value }) =>
  [{ key: id, text: name, caption: name, group: 'machine', shown: value, path: id, detail: id }]);

function fieldValue(owner, { path, value }, text) {
  const keys = [...text.matchAll(/\.(\w+)|\['((?:\\.|[^'])*)'\]/g)].map((m) => m[1] || m[2]);
  const caption = [owner, ...keys.slice(-1).map(capitalize)].join(' ');
  return { key: path, text: text || owner, caption, group: owner, shown: value, path };
}

// A source is named after the last level of its topic that tells something; a bare value after two.
function topicValues({ topic, match, name, fields = [] }) {
  const levels = topic.split('/').filter((level) => level && !/^(state|sensor|tele)$/i.test(level));
  const isBare = fields.every(({ path }) => !path), last = levels[levels.length - 1] || '';
  const stem = name || levels.slice(isBare ? -2 : -1).map(capitalize).join(' ') || topic;
  const source = { topic, match, unit: isBare ? UNITS.get(last.toLowerCase()) : undefined };
  return (fields.length ? fields : [{ path: '' }]).map((field) => ({
    ...fieldValue(stem, field, field.path), source, stem,
    label: /^\.(nvalue|svalue1?)$/.test(field.path) ? name : undefined, // Domoticz's main value
  }));
}

// A topic that is typed in full can be ticked before it has been heard.
function topics({ items }, words) {
  const typed = !items.length && words.includes('/') ? [{ topic: words, age: null }] : [];
  return [...items, ...typed].map((item) => ({
    ...item,
    key: `${item.topic} ${item.match}`,
    title: item.name || item.topic,
    topic: item.match && `${item.topic}, ${item.match.replace(/^payload\.|== /g, '')}`,
    problem: item.problem || item.cause,
    values: topicValues(item),
  }));
}

function values({ items }, words) {
  const wanted = fold(words).split(' ');
  const groups = items.map(({ name, fields, ...rest }) => ({
    ...rest,
    title: name,
    values: fields.map((field) => fieldValue(capitalize(name.replace(/^(var\.|mqtt_)/, '')), field,
      field.path.slice(name.length))),
  }));
  return groups.filter((group) => {
    const all = fold([group.title, group.topic, ...group.values.map(({ text }) => text)].join(' '));
    return wanted.every((word) => all.includes(word));
  });
}

// Each takes the daemon's answer, and the words that were searched for.
export const groupsOf = { sensors, entities, machine, topics, values };
