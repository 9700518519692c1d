// Run as a program. It prints, for each command of the built `canonry`, the examples in its help,
// what stops each from parsing, and its flags' environment variables. No command's action runs.
import { Command } from 'commander';

const wordsOf = (line) =>
  line.match(/'[^']*'|"[^"]*"|\S+/g).map((word) => word.replace(/^['"]|['"]$/g, ''));

const below = (command, path = []) =>
  command.commands.flatMap((child) => [
    { name: [...path, child.name()].join(' '), command: child },
    ...below(child, [...path, child.name()]),
  ]);

function examplesOf(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text), writeErr() {} }).outputHelp();
  return help.match(/(?<=^ {2}\$ canonry ).*/gm) ?? [];
}

Command.prototype.parseAsync = function () {
  const all = below(this);
  let reached;
  for (const { name, command } of all)
    if (command.commands.length === 0) command.action(() => (reached = name));
  const outcomeOf = (example) => {
    try {
      this.parse(wordsOf(example), { from: 'user' });
      return `runs ${reached}`;
    } catch (error) {
      return error.message;
    }
  };
  const described = all.map(({ name, command }) => ({
    name,
    examples: examplesOf(command).map((example) => ({ example, outcome: outcomeOf(example) })),
    variables: command.options.flatMap(({ envVar }) => envVar ?? []),
  }));
  process.stdout.write(JSON.stringify(described));
};

await import('../../dist/src/cli/main.js');
