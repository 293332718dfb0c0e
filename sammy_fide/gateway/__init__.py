"""The private endpoint through which the Java bridge reaches the library. `server` describes the protocol."""
