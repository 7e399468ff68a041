"""The kinds of test. Each has one module and implements `kind.Kind`; `registry.KINDS` lists them."""
