"""The page that `casc app` serves: the dashboard, kept in the browser's address."""
