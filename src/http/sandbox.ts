import type { ApolloServerPlugin } from '@apollo/server';
import { ApolloServerPluginLandingPageDisabled } from '@apollo/server/plugin/disabled';
import type { HttpParts } from './parts';

export function landingPage(_parts: HttpParts): ApolloServerPlugin {
  return ApolloServerPluginLandingPageDisabled();
}
