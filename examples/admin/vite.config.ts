import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const gateway = process.env.GATEWAY_URL ?? `http://127.0.0.1:${process.env.PORT ?? 4000}`;

export default defineConfig({
  plugins: [react()],
  // The demo prints its password in the same terminal.
  clearScreen: false,
  server: { host: '127.0.0.1', proxy: { '/graphql': { target: gateway, ws: true } } },
});
