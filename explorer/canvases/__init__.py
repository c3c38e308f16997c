"""The canvases that pictures are painted on."""
