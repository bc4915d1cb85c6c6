"""python -m rewrite is the jetrewrite command."""

from rewrite.cli.main import main

raise SystemExit(main())
