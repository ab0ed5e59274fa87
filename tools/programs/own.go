package main

func tunerNamed(name string) tunerFunc { return peers[name] }
