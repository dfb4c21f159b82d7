"""Rules for 尋人: people whom someone is looking for."""
