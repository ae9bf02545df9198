"""The methods that solve or bound a scenario."""
