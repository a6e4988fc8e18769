#!/usr/bin/env bash
# A user's whole life through the REST API, in a customer tenant that this script makes and removes.
#
#   LOGIN=admin PASSWORD=... examples/rest/user-life.sh [base URL]
#
# LOGIN manages the root, a partner or a folder, and has no 2FA. Needs curl and jq.
set -euo pipefail

api="${1:-http://127.0.0.1:4000}/api/2"
: "${LOGIN:?Set LOGIN to the login of a manager}" "${PASSWORD:?Set PASSWORD to their password}"
login="life+$RANDOM$RANDOM@example.com"

# call METHOD PATH [curl options]: prints the reply, or shows the error and fails.
# The credentials go through a pipe, so that the process list does not show them.
call() {
  local reply status
  reply=$(curl --silent --show-error --write-out '\n%{http_code}' --request "$1" "$api$2" "${@:3}" \
    --header @<(printf 'Authorization: %s' "$authorization")) || return
  status=${reply##*$'\n'}
  reply=${reply%$'\n'*}
  if ((status >= 400)); then
    echo "$1 $2 answered $status: $reply" >&2
    return 1
  fi
  printf '%s' "$reply"
}

# send METHOD PATH: as call, with JSON from standard input.
send() { call "$1" "$2" --header 'Content-Type: application/json' --data-binary @-; }
basic() { printf '%s:%s' "$1" "$2" | jq --raw-input --slurp --raw-output '"Basic " + @base64'; }
field() { jq --exit-status --raw-output "$1" <<<"$2"; }

# A password is needed once, to make an API client. Its id and secret then buy tokens.
authorization=$(basic "$LOGIN" "$PASSWORD")
me=$(call GET /users/me)
client=$(jq '{type: "api_client", tenant_id, data: {client_name: "User life example"}}' <<<"$me" | send POST /clients)
client_id=$(field .client_id "$client")
echo "Made the API client $client_id"

authorization=$(basic "$client_id" "$(field .client_secret "$client")")
token=$(call POST /idp/token --data grant_type=client_credentials)
authorization="Bearer $(field .access_token "$token")"
echo "Got a token for $(field .expires_in "$token") seconds"

tenant=$(call GET "/clients/$client_id" |
  jq '{name: "User life example", kind: "customer", parent_id: .tenant_id}' | send POST /tenants)
tenant_id=$(field .id "$tenant")
echo "Made the customer $tenant_id"

call GET /users/check_login --get --data-urlencode "username=$login"
echo "The login $login is free"

user=$(jq --arg login "$login" '{tenant_id: .id, login: $login, contact: {email: $login}}' <<<"$tenant" |
  send POST /users)
id=$(field .id "$user")
echo "Made the user $id"

send POST "/users/$id/send-activation-email" <<<'{}'
echo "Sent the activation mail"

# The user could follow the link in that mail instead.
head -c 18 /dev/urandom | base64 | jq --raw-input '{password: .}' | send POST "/users/$id/password"
user=$(call GET "/users/$id")
echo "Set a password; activated: $(field .activated "$user")"

policies=$(jq '{items: [{role_id: "company_admin", tenant_id}, {role_id: "backup_user", tenant_id: .personal_tenant_id}]}' \
  <<<"$user" | send PUT "/users/$id/access_policies")
echo "Gave the roles $(field '[.items[].role_id] | join(" and ")' "$policies")"

# Every change raises the version, so read the user again. The whole object can be sent back.
user=$(call GET "/users/$id" | jq '.contact.city = "Zürich"' | send PUT "/users/$id")
echo "Moved the user to $(field .contact.city "$user")"

user=$(jq '{version, enabled: false}' <<<"$user" | send PUT "/users/$id")
echo "Disabled the user"

call DELETE "/users/$id?version=$(field .version "$user")"
echo "Deleted the user"

tenant=$(jq '{version, enabled: false}' <<<"$tenant" | send PUT "/tenants/$tenant_id")
call DELETE "/tenants/$tenant_id?version=$(field .version "$tenant")"
call DELETE "/clients/$client_id"
echo "Deleted the customer and the API client"
