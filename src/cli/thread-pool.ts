// SQLite's connections, password hashing and file access all wait on libuv's threads, of which there are four
// by default. The size is read once, at their first use, so this comes before every other import.
process.env.UV_THREADPOOL_SIZE ??= '10';
