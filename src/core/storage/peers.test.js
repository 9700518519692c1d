import { Peers } from './peers.js';

describe('a write', () => {
  let peers, sent, isDone;
  beforeEach(() => {
    jest.useFakeTimers();
    [sent, isDone] = [[], false];
    peers = new Peers(
      'own',
      async (message) => void sent.push(message),
      () => true,
    );
  });
  afterEach(() => jest.useRealTimers());

  const write = (...known) => {
    for (const from of known) peers.receive({ from, says: 'caching' });
    void peers.haveHeard().then(() => (isDone = true));
  };
  const doneAfter = async (message, ms = 0) => {
    if (message) peers.receive(message);
    await jest.advanceTimersByTimeAsync(ms);
    return isDone;
  };
  const heard = (from, fields) => ({ from, says: 'heard', question: 1, to: 'own', ...fields });

  test('asks nothing of a server that is alone', async () => {
    write('own');
    expect([await doneAfter(), sent]).toEqual([true, []]);
  });

  test('waits until each other server has answered its own question, or has left', async () => {
    write('a', 'b');
    expect(await doneAfter(heard('a', { to: 'b' }))).toBe(false);
    expect(await doneAfter(heard('a', { question: 2 }))).toBe(false);
    expect(await doneAfter({ from: 'b', says: 'leaving' })).toBe(false);
    expect(await doneAfter(heard('a'))).toBe(true);
  });

  test('waits for a silent server until that has stopped caching, and the next one does not', async () => {
    write('a');
    expect([await doneAfter(undefined, 2999), await doneAfter(undefined, 1)]).toEqual([
      false,
      true,
    ]);
    isDone = false;
    write();
    expect(await doneAfter()).toBe(true);
  });
});
