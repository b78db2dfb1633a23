"""The dialogs that edit the model."""
