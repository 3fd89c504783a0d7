// Turns ticked values into rows that fit the display: a label, the value, and its unit.
//
// A pick has an "expression" and a "name", and may have "device", "unit", "kind" (Home Assistant's
// device class), "precision", a "sample" of its value, its "entity", and what it sends for "on"
// and "off". All but the expression comes from devices, and must stay text.

const LEAST_LABEL = 3; // cells
const MAX_DECIMALS = 6;

// The decimals that are worth showing, and the cells to keep free for the number.
const UNITS = new Map(Object.entries({
  '°C': [1, 5], '°F': [0, 3], '°': [1, 5], '%': [0, 3], hPa: [0, 4], mbar: [0, 4], ppm: [0, 4],
  lx: [0, 5], W: [0, 4], kW: [2, 5], kWh: [1, 5], A: [2, 5], dBm: [0, 3], mV: [0, 4], mm: [1, 4],
}));

const STATES = [
  [/^(door|garage_door|opening|window)$/, 'Open', 'Closed'],
  [/^(motion|occupancy|presence|moving|running|vibration|sound)$/, 'Yes', 'No'],
  [/^(smoke|gas|carbon_monoxide|problem|safety|tamper)$/, 'Alarm', 'OK'],
  [/^moisture$/, 'Wet', 'Dry'],
  [/^lock$/, 'Unlocked', 'Locked'],
  [/^battery$/, 'Low', 'OK'],
  [/^connectivity$/, 'Online', 'Offline'],
  [/^/, 'On', 'Off'],
];

const SHORT_WORDS = new Map(Object.entries({
  temperature: 'temp', humidity: 'hum', battery: 'batt', pressure: 'press', illuminance: 'light',
  voltage: 'volt', consumption: 'use', linkquality: 'link', occupancy: 'occ',
}));
const IMPLIED_BY_UNIT = /^(temperature|power|energy|pressure|voltage|current|illuminance)$/i;

const cellsOf = (text) => [...text].length;
const cleanText = (text = '') => text.normalize().replace(/[\p{C}\s]+/gu, ' ').trim();

export const quote = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;
const asText = (text) => text.includes('{') ? `{{ ${quote(text)} }}` : text;

const isNumber = (text = '') => /^-?\d+([.,]\d+)?(e[-+]?\d+)?$/i.test(text);

function decimalsOf({ precision, unit, sample }) {
  if (precision >= 0 && precision <= MAX_DECIMALS) return precision;
  if (UNITS.has(unit)) return UNITS.get(unit)[0];
  if (!isNumber(sample)) return 1;
  const size = Math.abs(sample.replace(',', '.'));
  const forThreeDigits = size ? 2 - Math.floor(Math.log10(size)) : 1;
  const [, fraction] = sample.split(/[.,]/);
  // A small whole number may be a fraction next time.
  const asSent = /e/i.test(sample) ? MAX_DECIMALS : fraction ? fraction.length : Number(size < 10);
  return Math.max(0, Math.min(forThreeDigits, asSent, MAX_DECIMALS));
}

// Each format function gives the value's template, the cells it needs, and the sample as shown.
function formatState({ expression, kind, on, off, sample = '' }) {
  const [, yes, no] = STATES.find(([kinds]) => kinds.test(kind));
  const words = new Map([[cleanText(on).toLowerCase(), yes], [cleanText(off).toLowerCase(), no]]);
  const table = [...words].map((pair) => pair.map(quote).join(': ')).join(', ');
  return {
    template: `{{ {${table}}[${expression} | string | lower] }}`,
    cells: Math.max(yes.length, no.length),
    shown: words.get(sample.toLowerCase()) || sample,
  };
}

function formatNumber(pick) {
  const decimals = decimalsOf(pick), unit = cleanText(pick.unit);
  const number = isNumber(pick.sample) && Number(pick.sample.replace(',', '.')).toFixed(decimals);
  // Home Assistant's user may change the unit and the precision later.
  const followsEntity = pick.entity && pick.precision !== undefined;
  const suffix = unit && (followsEntity || !/^[°%]/.test(unit)) ? ` ${unit}` : unit;
  const usual = UNITS.has(unit) ? UNITS.get(unit)[1] : 4;
  return {
    template: followsEntity ? `{{ states(${quote(pick.entity)}, with_unit=true) }}`
      : `{{ ${pick.expression} | round${decimals ? `(${decimals})` : ''} }}${asText(suffix)}`,
    cells: Math.max(usual, number ? number.length : 0) + cellsOf(suffix),
    shown: number ? number + suffix : pick.sample,
  };
}

function formatText({ expression, sample = '' }, cols) {
  const isLong = cellsOf(sample) > cols / 2 && !isNumber(sample);
  return {
    template: `{{ ${expression}${isLong ? ' | scroll' : ''} }}`,
    cells: isLong ? Math.floor(cols / 2) : Math.max(cellsOf(sample), 5),
    shown: sample,
  };
}

export function formatValue(pick, cols) {
  const { expression, kind, unit, sample = '' } = pick;
  if (pick.on !== undefined) return formatState(pick);
  if (kind === 'timestamp') {
    return { template: `{{ ${expression} | strftime('%d %b %H:%M') }}`, cells: 12, shown: sample };
  }
  const isFraction = isNumber(sample) && /[.,]/.test(sample);
  return unit || isFraction || pick.precision !== undefined
    ? formatNumber(pick) : formatText(pick, cols);
}

function shorten(word) {
  const short = SHORT_WORDS.get(word.toLowerCase());
  return short ? (/^[A-Z]/.test(word) ? short[0].toUpperCase() : short[0]) + short.slice(1) : word;
}

// Takes letters off the longest word, so that a number or a last word still tells two apart.
function squeeze(words, room) {
  const letters = words.slice(-Math.ceil(room / 2)).map((word) => [...word].slice(0, room));
  const text = () => letters.map((word) => word.join('')).join(' ');
  while (cellsOf(text()) > room) letters.reduce((a, b) => b.length > a.length ? b : a).pop();
  return text();
}

// The fullest wording that fits. The device's name may be left out if all rows share it.
function labelOf(pick, room, isOneDevice) {
  const device = cleanText(pick.device), name = cleanText(pick.name);
  const own = device && name.startsWith(device) ? name.slice(device.length).trim() : name;
  const all = `${device} ${own}`.trim().split(' ');
  const needed = all.length > 2 ? all.filter((word) => !/^sensor$/i.test(word)) : all;
  const bare = needed.filter((word, i) => !(i && pick.unit && IMPLIED_BY_UNIT.test(word)));
  const choices = [all, needed, ...isOneDevice ? [] : [bare], needed.map(shorten)];
  if (isOneDevice && own) choices.push(own.split(' '), own.split(' ').map(shorten));
  const fitting = choices.map((words) => words.join(' ')).find((text) => cellsOf(text) <= room);
  return fitting || squeeze(isOneDevice ? choices.pop() : bare.map(shorten), room);
}

// Where a label has no room beside its value, it gets a row of its own.
export function rowsFor(pick, picks, cols) {
  const { template, cells } = formatValue(pick, cols), room = cols - cells - 1;
  const isOneDevice = picks.length > 1 &&
    picks.every(({ device }) => device && device === pick.device);
  const label = (width) => asText(labelOf(pick, width, isOneDevice));
  const gap = template.endsWith('scroll }}') ? ' ' : '{{ fill }}';
  return room < LEAST_LABEL ? [label(cols), `{{ fill }}${template}`]
    : [label(room) + gap + template];
}
