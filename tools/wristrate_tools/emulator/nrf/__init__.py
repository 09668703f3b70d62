"""A XIAO nRF52840 on unicorn. Only `processor` and what imports it need that package."""
