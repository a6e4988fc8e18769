const whole = (value) => Math.round(value).toLocaleString('en');
const decimal = (value, digits = 1) => value.toFixed(digits);
const times = (value) => `${value.toFixed(2)}×`;
const against = (text, met) => (met ? text : `${text} (missed)`);

/** In Markdown, as docs/performance.md has it. */
function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

module.exports = { against, decimal, printTable, times, whole };
