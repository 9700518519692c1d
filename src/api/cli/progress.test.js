import { Progress, withProgress } from './progress.js';

let written;
const wasTerminal = process.stderr.isTTY;

beforeEach(() => {
  written = '';
  jest.useFakeTimers();
  jest.spyOn(process.stderr, 'write').mockImplementation((text) => (written += text));
  process.stderr.isTTY = false;
});

afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
  process.stderr.isTTY = wasTerminal;
});

test('quick work leaves nothing in a log', async () => {
  expect(await withProgress('Importing', async () => 7)).toBe(7);
  jest.advanceTimersByTime(60_000);
  expect(written).toBe('');
});

test('long work leaves a few plain lines, however often it reports', () => {
  const progress = new Progress();
  for (let done = 0; done < 1000; done++) {
    progress.show('Sending', done, 1000);
    jest.advanceTimersByTime(80);
  }
  progress.stop();
  jest.advanceTimersByTime(60_000);
  expect(written).toBe('Sending… 2%\nSending… 39%\nSending… 77%\n');
});

test('a file that has grown does not take the share past all', () => {
  const progress = new Progress();
  progress.show('Sending', 30, 20);
  jest.advanceTimersByTime(2000);
  progress.stop();
  expect(written).toBe('Sending… 100%\n');
});

test('work that fails is reported no further', async () => {
  await expect(withProgress('Importing', () => Promise.reject(new Error('No')))).rejects.toThrow();
  jest.advanceTimersByTime(60_000);
  expect(written).toBe('');
});

test('a terminal gets a bar once the length is known, and keeps its own settings', () => {
  process.stderr.isTTY = true;
  const progress = new Progress();
  progress.show('Sending');
  progress.show('Sending', 1, 2);
  jest.advanceTimersByTime(500);
  progress.stop();
  expect(written).toMatch(/Sending =+-+ 50%/);
  expect(written).not.toMatch(/\n|\[\?7l/);
});
