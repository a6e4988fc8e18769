import { useMutation } from '@apollo/client/react';
import { useState } from 'react';
import { dataOf } from '../api/dataOf';
import { keepSession } from '../api/session';
import type { Fault } from '../api/useAction';
import { BeginMfaSetupDocument, SignInDocument } from '../generated/graphql';
import { Brand } from '../ui/Brand';
import { CodeStep } from './CodeStep';
import { PasswordStep, type Credentials } from './PasswordStep';
import { RecoveryCodesStep } from './RecoveryCodesStep';
import { SetupStep, type Setup } from './SetupStep';

type Step =
  | { name: 'password' }
  | { name: 'setup'; credentials: Credentials; setup: Setup }
  | { name: 'recovery'; credentials: Credentials; codes: string[] }
  | { name: 'code'; credentials: Credentials; justSetUp?: boolean };

export function SignInPage() {
  const [step, setStep] = useState<Step>({ name: 'password' });
  const [signIn] = useMutation(SignInDocument, { fetchPolicy: 'no-cache' });
  const [beginSetup] = useMutation(BeginMfaSetupDocument, { fetchPolicy: 'no-cache' });

  async function startSetup(credentials: Credentials, setupToken: string): Promise<Fault[]> {
    const { secret, otpauthUri, userErrors } = (await dataOf(beginSetup({ variables: { setupToken } })))
      .beginMfaSetup;
    if (secret && otpauthUri)
      setStep({ name: 'setup', credentials, setup: { setupToken, secret, otpauthUri } });
    return userErrors;
  }

  async function attempt(credentials: Credentials, code?: string): Promise<Fault[] | void> {
    const { signIn: answer } = await dataOf(signIn({ variables: { ...credentials, code } }));
    if (answer.accessToken) return keepSession(answer);
    if (answer.setupToken) return startSetup(credentials, answer.setupToken);
    if (answer.userErrors[0]?.code === 'MFA_CODE_REQUIRED' && step.name === 'password')
      return setStep({ name: 'code', credentials });
    return answer.userErrors;
  }

  return (
    <main className="sign-in">
      <Brand />
      <div className="card">
        {step.name === 'password' && <PasswordStep onSubmit={attempt} />}
        {step.name === 'setup' && (
          <SetupStep
            setup={step.setup}
            onDone={(codes) => setStep({ name: 'recovery', credentials: step.credentials, codes })}
          />
        )}
        {step.name === 'recovery' && (
          <RecoveryCodesStep
            codes={step.codes}
            onDone={() => setStep({ name: 'code', credentials: step.credentials, justSetUp: true })}
          />
        )}
        {step.name === 'code' && (
          <CodeStep justSetUp={step.justSetUp} onSubmit={(code) => attempt(step.credentials, code)} />
        )}
      </div>
      {(step.name === 'setup' || step.name === 'code') && (
        <button className="link" onClick={() => setStep({ name: 'password' })}>
          Start again
        </button>
      )}
    </main>
  );
}
