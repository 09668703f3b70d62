def pytest_ignore_collect(config):
    """These cannot even be imported without the tools that make test-hardware installs."""
    return config.option.markexpr != "hardware" or None
