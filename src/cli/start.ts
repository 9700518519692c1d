// What `nest start` runs, since it names no command. It serves as `npm start` does.
process.argv.splice(2, 0, 'serve', '--samples');
await import('./main.js');

export {};
