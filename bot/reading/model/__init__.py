"""The optional pretrained model, which gives a second opinion on danger."""
