"""The centre's rules. Each checks who is acting, makes its change and logs it. Handlers tell people."""
