# The OPC UA gateway, which make only distributes.
