apiVersion: v2
name: dishflow
description: Workers, the console and the Tango adapters for SKA-Mid dishes, on an existing Temporal cluster
type: application
version: 0.3.0
appVersion: 0.3.0
