"""Pure readers: text or bytes in, plain values out. None touches the network or the database."""
