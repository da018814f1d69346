# The OPC UA gateway, which make only distributes.

EXTRA_DIST += scripts/opcua-gateway gateway/.npmrc gateway/package.json gateway/package-lock.json \
	gateway/tsconfig.json gateway/eslint.config.mjs gateway/src tests/opcua
