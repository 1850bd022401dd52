import { expect, it } from 'vitest';
import { readSentences } from '../../../../engine/compiler/adaptation/sentences.js';

const read = (name: string, text: string) => readSentences({ name, bytes: Buffer.from(text) }, () => {});
const sentencesOf = (name: string, text: string) =>
  read(name, text).map((tokens) => tokens.map(({ text }) => text).join(' '));

const HTML = `<!doctype html><html><head><style>p { color: red }</style>
<script>if (a < b) run("</p>");</script></head>
<body><h1 class="big">Zorblax setup</h1><!-- draft -->
<p>Press <b>re</b>set &amp; wait for the
<a href="https://example.com/lamp">green lamp</a>.<img src="lamp.png"></p><pre>make install</pre>
<ul><li>Don&#39;t shake it</li></ul></body></html>`;

const MARKDOWN = `---
layout: page
---
# Zorblax setup

Press **re**set & wait for the
[green lamp](https://example.com/lamp).

\`\`\`sh
make install
\`\`\`

1. Don't _shake_ it

[lamp]: https://example.com/lamp
`;

const SRT = `1
00:00:01,000 --> 00:00:02,000
{\\an8}<i>Zorblax setup.</i>

2
00:00:02,000 --> 00:00:04,000
[beeping]
- ADA: Press reset & wait

3
00:00:04,000 --> 00:00:05,000
for the <font color="green">green</font> lamp.
`;

const VTT = `WEBVTT - part one
Kind: captions

STYLE
::cue { color: red }

NOTE checked twice

intro
00:01.000 --> 00:02.000 align:start
<v Ada>Zorblax setup.

00:02.000 --> 00:04.000
 
Press<00:00:02.500><c.loud> reset</c> &amp; wait

00:04.000 --> 00:05.000
Press reset &amp; wait
for the green lamp.
`;

const ASS = `[Script Info]
Title: Part one
[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,{\\i1}Zorblax setup.
Dialogue: 0,0:00:02.00,0:00:05.00,Default,,0,0,0,,Press reset & wait\\Nfor the green lamp.
`;

const SENTENCE = 'Press reset & wait for the green lamp.';

it.each([
  ['page.html', HTML],
  ['page.txt', HTML],
  ['page.md', MARKDOWN],
  ['README', MARKDOWN],
])('takes the text of %s, and not its markup', (name, text) => {
  expect(sentencesOf(name, text)).toEqual(['Zorblax setup', SENTENCE, "Don't shake it"]);
});

it.each([
  ['film.srt', SRT],
  ['film.vtt', VTT],
  ['film.ass', ASS],
])('takes what is said in %s, across its cues', (name, text) => {
  expect(sentencesOf(name, text)).toEqual(['Zorblax setup.', SENTENCE]);
});

it('knows the line where each block starts, for warnings', () => {
  expect(read('page.html', HTML).map(([{ line }]) => line)).toEqual([3, 4, 6]);
  expect(read('page.md', MARKDOWN).map(([{ line }]) => line)).toEqual([4, 6, 13]);
});

it('leaves plain text as it is, and refuses RTF', () => {
  expect(sentencesOf('notes.txt', 'If a < b, press *9.\n# 5 is next')).toEqual(['If a < b, press *9.', '# 5 is next']);
  expect(() => read('notes.txt', '{\\rtf1 hello}')).toThrow('RTF');
});
