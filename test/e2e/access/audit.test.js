import { describeOnBothDatabases } from '../../support/databases.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { runSql } from '../../support/sql.js';

describeOnBothDatabases('the audit log', (database) => {
  const server = useServer({ database });
  const REASONS = [
    '=HYPERLINK("x")',
    '+1',
    '-1',
    '@SUM(A1)',
    '\tTab',
    'a;=1+1',
    'plain, "quoted" é \ud800',
  ];
  beforeAll(async () => {
    for (const text of REASONS)
      await server.admin.operate(
        await server.admin.create(library({ status: 'active' })),
        'retire',
        { text },
      );
  });

  test('is filtered and paged, and a refused write leaves no entry', async () => {
    await server.admin.post('Library', library({ status: 'nonsense' }));
    const first = (
      await server.admin.get('/api/audit', { action: 'retire', count: 5, since: '2020-01-01' })
    ).body;
    const second = (await server.admin.get(first.next)).body;
    expect([
      [...first.entries, ...second.entries].map(({ sequence }) => sequence),
      second.next,
    ]).toEqual([[14, 12, 10, 8, 6, 4, 2], null]);
    expect((await server.admin.get('/api/audit', { until: '2020-01-01' })).body.entries).toEqual(
      [],
    );
    expect(
      (await server.admin.data('{ auditLog(first: 1) { nodes { sequence } } }')).auditLog.nodes,
    ).toEqual([{ sequence: 14 }]);
  });

  test('is exported as CSV in which no cell begins as a formula', async () => {
    const { headers, text } = await server.admin.get('/api/audit', {
      format: 'csv',
      action: 'retire',
    });
    const details = text
      .split('\r\n')
      .slice(1, -1)
      .map((row) => /^(?:[^,]*,){11}(.*),"[0-9a-f]{64}"$/.exec(row)[1]);
    expect(headers['content-type']).toBe('text/csv; charset=utf-8');
    expect(details).toEqual([
      `"'=HYPERLINK(""x"")"`,
      `"'+1"`,
      `"'-1"`,
      `"'@SUM(A1)"`,
      `"'\tTab"`,
      `"a;'=1+1"`,
      '"plain, ""quoted"" é \uFFFD"',
    ]);
  });

  test('shows an entry that was cut off, removed or changed', async () => {
    const verify = async () => (await server.admin.get('/api/audit/verify')).body;
    expect(await verify()).toEqual({
      intact: true,
      entries: 14,
      head: expect.stringMatching(/^[0-9a-f]{64}$/),
    });
    const unguard =
      database === 'postgres'
        ? ['DROP TRIGGER audit_refuses_change ON audit']
        : ['DROP TRIGGER audit_refuses_update', 'DROP TRIGGER audit_refuses_delete'];
    for (const statement of unguard) await runSql(server, statement);
    for (const [statement, problem] of [
      ['DELETE FROM audit WHERE key = 14', 'Audit entry 14 is missing.'],
      ['DELETE FROM audit WHERE key = 9', 'Audit entry 9 is missing.'],
      ["UPDATE audit SET user_name = 'other' WHERE key = 4", 'Audit entry 4 was changed.'],
    ]) {
      await runSql(server, statement);
      expect(await verify()).toMatchObject({ intact: false, problem });
    }
  });
});
