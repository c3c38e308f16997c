"""An application bundle in the user's Applications folder, whose program is a two-line script."""

from __future__ import annotations

import platform
import plistlib
import shlex
import sys
from pathlib import Path

from explorer.desktop.parts import ARGUMENTS, NAME, icon, put
from samplers import __version__


def install() -> Path:
    bundle = Path.home() / "Applications" / f"{NAME}.app"
    opens = {
        "CFBundleTypeName": "Saved state, lesson or data",
        "CFBundleTypeRole": "Viewer",
        "LSHandlerRank": "Alternate",  # offered under Open With, and never made the default
        "LSItemContentTypes": [
            "public.json",
            "public.plain-text",
            "org.openxmlformats.spreadsheetml.sheet",
        ],
    }
    description = {
        "CFBundleName": NAME,
        "CFBundleIdentifier": "local.sampling-explorer",
        "CFBundleShortVersionString": __version__,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": "sampling-explorer",
        "CFBundleIconFile": "icon.icns",
        "CFBundleDocumentTypes": [opens],
        # A script names no processor, so it could be started under Rosetta, which suits no wheel.
        "LSArchitecturePriority": [platform.machine()],
        "NSHighResolutionCapable": True,
    }
    # The Finder starts it in /, where nothing can be saved.
    script = f'#!/bin/sh\ncd\nexec {shlex.quote(sys.executable)} {ARGUMENTS} "$@"\n'
    put(bundle / "Contents/MacOS/sampling-explorer", script.encode()).chmod(0o755)
    put(bundle / "Contents/Resources/icon.icns", icon("icns"))
    put(bundle / "Contents/Info.plist", plistlib.dumps(description))
    return bundle
