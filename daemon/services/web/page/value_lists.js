// Puts the daemon's four kinds of list into one shape: groups of values that can be ticked.
//
// A group has a "title" and "values", and may have "topic", "age", "stale", "more" and "problem".
// A value is a pick of layout.js with a "key" and a "label". In place of an expression it has an
// "entity", or a "path" that follows the name of the "source" it needs, or a whole path. "stem" is
// what to name that source after.

// Only a unit that a name leaves no doubt about.
const unitFor = (name) => /^temp(erature)?$/i.test(name) ? '°' : /^humidity$/i.test(name) && '%';

function capitalize(name) {
  return name.replace(/_/g, ' ').replace(/^./u, (first) => first.toUpperCase());
}

// Names a value after the last two levels of its topic and path, such as "Kitchen Temperature".
function fieldValue(owner, { path, value }, label) {
  const keys = [...label.matchAll(/\.(\w+)|\['((?:\\.|[^'])*)'\]/g)].map((m) => m[1] || m[2]);
  const levels = owner.split('/').filter((level) => level && !/^(state|sensor|tele)$/i.test(level));
  const name = keys.pop() || levels.pop() || owner;
  return {
    key: path,
    path,
    label: label || name,
    sample: value,
    name: capitalize(name),
    device: capitalize(levels.pop() || ''),
    unit: /^-?\d/.test(value) && unitFor(name) || undefined,
  };
}

function groupBy(items, titleOf, valueOf) {
  const groups = new Map();
  for (const item of items) {
    const title = titleOf(item);
    if (!groups.has(title)) groups.set(title, { title, values: [] });
    groups.get(title).values.push(valueOf(item));
  }
  return [...groups.values()].sort((a, b) => a.title.localeCompare(b.title));
}

const detailsOf = ({ id, name, unit, device_class: kind, precision }) =>
  ({ key: id, label: name, name, unit, kind, precision });

function sensors(items) {
  return groupBy(items, (item) => item.device || 'Other sensors', (item) => {
    const { topic, name, device = '', fields: [field = {}] = [] } = item;
    const template = item.value_template && item.value_template.trim();
    const stale = item.expire_after && `${item.expire_after}s`;
    return {
      ...detailsOf(item),
      device,
      path: '',
      source: { topic, value_template: template || undefined, stale },
      stem: name.startsWith(device) ? name : `${device} ${name}`,
      sample: field.value,
      on: item.payload_on,
      off: item.payload_off,
      detail: [topic, template].filter(Boolean).join('\n'),
      problem: item.problem,
    };
  });
}

function entities(items) {
  return groupBy(items, ({ id }) => capitalize(id.split('.')[0]), (item) => ({
    ...detailsOf(item),
    ...item.id.startsWith('binary_sensor.') && { on: 'on', off: 'off' },
    entity: item.id,
    sample: item.state,
    detail: item.id,
  }));
}

// A topic that is typed in full can be ticked before it has been heard.
function topics(items, words) {
  const typed = !items.length && words.includes('/') ? [{ topic: words, age: null }] : [];
  return [...items, ...typed].map(({ topic, age, more, problem, fields = [] }) => ({
    title: topic,
    age,
    more,
    problem,
    values: (fields.length ? fields : [{ path: '' }]).map((field) => ({
      ...fieldValue(topic, field, field.path),
      source: { topic },
      stem: topic.split('/').slice(-2).join(' '),
    })),
  }));
}

function values(items, words) {
  const wanted = words.toLowerCase().split(' ');
  const groups = items.map(({ name, fields, ...rest }) => ({
    ...rest,
    title: name,
    values: fields.map((field) =>
      fieldValue(name.replace(/^(var\.|mqtt_)/, ''), field, field.path.slice(name.length))),
  }));
  return groups.filter((group) => {
    const text = [group.title, group.topic, ...group.values.map(({ label }) => label)].join(' ');
    return wanted.every((word) => text.toLowerCase().includes(word));
  });
}

// Each takes the daemon's items, and the words that were searched for.
export const groupsOf = { sensors, entities, topics, values };
